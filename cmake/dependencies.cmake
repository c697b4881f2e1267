# Finds every library but Kokkos, and fetches those of the small ones that are missing.
# fluxlbConfig.cmake.in repeats those that a user has to link.

include(FetchContent)
list(APPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_LIST_DIR}")

# fluxlb_small_library(<name> FIND <argument>... [HEADERS <target> <folder>] SOURCE <argument>...)
#
# Takes an installed package, unless FETCHCONTENT_SOURCE_DIR_<NAME> gives its sources. With HEADERS,
# only that folder of the sources is used, and none of their own CMake code. Fetched names are
# listed in FLUXLB_FETCHED.
function(fluxlb_small_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FIND;HEADERS;SOURCE")
  string(TOUPPER "FETCHCONTENT_SOURCE_DIR_${name}" given)
  if(${given})
    message(STATUS "fluxlb: taking ${name} from ${${given}}")
  else()
    find_package(${name} ${arg_FIND} QUIET)
    if(${name}_FOUND)
      return()
    endif()
    list(GET arg_SOURCE 1 address)
    message(NOTICE "fluxlb: ${name} is not installed, so it is taken from ${address}. "
      "Without a network, give its unpacked sources with -D${given}=<folder>.")
  endif()

  if(arg_HEADERS)
    list(APPEND arg_SOURCE SOURCE_SUBDIR no_cmake_project)
  endif()
  FetchContent_Declare(${name} SYSTEM ${arg_SOURCE})
  FetchContent_MakeAvailable(${name})
  if(arg_HEADERS)
    list(POP_FRONT arg_HEADERS target)
    FetchContent_GetProperties(${name} SOURCE_DIR sources)
    add_library(${target} INTERFACE IMPORTED)
    target_include_directories(${target} INTERFACE "${sources}/${arg_HEADERS}")
  endif()
  set(FLUXLB_FETCHED ${FLUXLB_FETCHED} ${name} PARENT_SCOPE)
endfunction()

find_package(Boost 1.74 CONFIG REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)

# Optional. Not every distribution ships SLEEF's own CMake package.
find_path(sleef_INCLUDE_DIR sleef.h)
find_library(sleef_LIBRARY sleef)
mark_as_advanced(sleef_INCLUDE_DIR sleef_LIBRARY)

set(FLUXLB_FETCHED "")
set(FMT_INSTALL ON)  # fluxlb's headers include it, so a fetched one is installed alongside
fluxlb_small_library(fmt FIND 9 CONFIG
  SOURCE URL https://github.com/fmtlib/fmt/archive/12.2.0.tar.gz
  URL_HASH SHA256=8b852bb5aa6e7d8564f9e81394055395dd1d1936d38dfd3a17792a02bebd7af0)
fluxlb_small_library(CLI11 FIND 2 CONFIG HEADERS CLI11::CLI11 include
  SOURCE URL https://github.com/CLIUtils/CLI11/archive/v2.7.2.tar.gz
  URL_HASH SHA256=46eef3101da70852ec7af026e09d485ccee81813331c8c6052d39344443b83da)
fluxlb_small_library(Eigen3 FIND CONFIG HEADERS Eigen3::Eigen .
  SOURCE URL https://gitlab.com/libeigen/eigen/-/archive/5.0.1/eigen-5.0.1.tar.gz
  URL_HASH SHA256=e9c326dc8c05cd1e044c71f30f1b2e34a6161a3b6ecf445d56b53ff1669e3dec)
fluxlb_small_library(nlohmann_json FIND 3 CONFIG HEADERS nlohmann_json::nlohmann_json include
  SOURCE URL https://github.com/nlohmann/json/archive/v3.12.0.tar.gz
  URL_HASH SHA256=4b92eb0c06d10683f7447ce9406cb97cd4b453be18d7279320f7b2f025c10187)
fluxlb_small_library(stb FIND MODULE HEADERS stb::stb .
  SOURCE GIT_REPOSITORY https://github.com/nothings/stb.git
  GIT_TAG 31c1ad37456438565541f4919958214b6e762fb4)
fluxlb_small_library(tomlplusplus FIND 3 CONFIG HEADERS tomlplusplus::tomlplusplus include
  SOURCE URL https://github.com/marzer/tomlplusplus/archive/refs/tags/v3.3.0.tar.gz
  URL_HASH SHA256=fc1a5eb410f3c67e90e5ad1264a1386d020067cfb01b633cc8c0441789aa6cf2)

set(FLUXLB_HAS_MPI OFF)
if(FLUXLB_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
  set(FLUXLB_HAS_MPI ${MPI_CXX_FOUND})
endif()
