cmake_minimum_required(VERSION 3.25)
project(fluxlb
  VERSION 0.1.0
  DESCRIPTION "Lattice Boltzmann solvers derived from conservation laws at compile time"
  LANGUAGES CXX C)  # FindHDF5 needs C

option(FLUXLB_NATIVE "Tune for this machine's processor; OFF gives a portable build" ON)
option(FLUXLB_MPI "Use MPI if it is found" ON)
option(FLUXLB_BUILD_SYSTEMS "Build the solvers in systems/" ${PROJECT_IS_TOP_LEVEL})
option(FLUXLB_BUILD_TESTS "Build tests, benchmarks and examples" ${PROJECT_IS_TOP_LEVEL})
option(FLUXLB_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(FLUXLB_UNITY "Compile the library in a few large batches" ON)
option(FLUXLB_WERROR "Treat warnings in fluxlb's own code as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  enable_testing()
endif()
if(NOT CMAKE_CXX_STANDARD OR CMAKE_CXX_STANDARD LESS 20)
  set(CMAKE_CXX_STANDARD 20)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/kokkos.cmake)
include(cmake/flags.cmake)
include(cmake/libraries.cmake)
include(cmake/add_system.cmake)
include(cmake/testing.cmake)
include(cmake/install.cmake)

if(FLUXLB_BUILD_SYSTEMS OR FLUXLB_BUILD_TESTS)
  add_subdirectory(systems)
endif()
if(FLUXLB_BUILD_TESTS)
  add_subdirectory(test)
  add_subdirectory(perf)
  add_subdirectory(docs/examples)
endif()
