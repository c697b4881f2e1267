# Provides Kokkos::kokkos from the first of: an installed Kokkos, the pinned release, Debian's source.
# Sets FLUXLB_CUDA, FLUXLB_NVCC and, for an installed Kokkos, FLUXLB_KOKKOS_DIR.

include(FetchContent)

set(fluxlb_pin 4.7.04)
set(fluxlb_kokkos_sha256 4213b248c39e112299fa94ee08817e51126fc02996ed6e2ab56aec4cdb80ee1f)
set(fluxlb_kokkos_url
  https://github.com/kokkos/kokkos/releases/download/${fluxlb_pin}/kokkos-${fluxlb_pin}.tar.gz)
if(DEFINED ENV{FLUXLB_KOKKOS_URL})
  set(fluxlb_kokkos_url "$ENV{FLUXLB_KOKKOS_URL}")
endif()
set(FLUXLB_KOKKOS_URL "${fluxlb_kokkos_url}" CACHE STRING "Where kokkos-${fluxlb_pin}.tar.gz is")

# These would get the CPU's kernel over a device's memory.
set(fluxlb_refused_devices HIP SYCL OPENMPTARGET OPENACC NEXTSILICON)

# Both the user's options and a loaded package set these variables.
function(fluxlb_refuse_other_gpus cause)
  foreach(device IN LISTS fluxlb_refused_devices)
    if(Kokkos_ENABLE_${device})
      message(FATAL_ERROR "fluxlb has no kernel for Kokkos' ${device} back end, which ${cause}. "
        "It runs on CPUs and with CUDA.")
    endif()
  endforeach()
endfunction()

# The back ends that the user has switched on.
function(fluxlb_requested_devices result)
  set(devices "")
  foreach(device CUDA OPENMP THREADS SERIAL)
    if(Kokkos_ENABLE_${device})
      list(APPEND devices ${device})
    endif()
  endforeach()
  set(${result} "${devices}" PARENT_SCOPE)
endfunction()

# The package folder of an installed Kokkos with all of `devices`. Loading a package cannot be undone,
# so the candidates are listed by asking for a version that none has, and are then only read.
function(fluxlb_find_installed_kokkos result devices)
  find_package(Kokkos 0.0.1 EXACT CONFIG QUIET)
  unset(Kokkos_DIR CACHE)
  foreach(config version IN ZIP_LISTS Kokkos_CONSIDERED_CONFIGS Kokkos_CONSIDERED_VERSIONS)
    cmake_path(GET config PARENT_PATH folder)
    if(version VERSION_GREATER_EQUAL 3.4 AND EXISTS "${folder}/KokkosConfigCommon.cmake")
      file(STRINGS "${folder}/KokkosConfigCommon.cmake" line REGEX "\\(Kokkos_DEVICES ")
      string(REGEX MATCHALL "[A-Z]+" offered "${line}")
      set(missing ${devices})
      list(REMOVE_ITEM missing ${offered})
      # A GPU's back end that nobody asked for would give solvers that need that GPU.
      list(JOIN fluxlb_refused_devices "|" refused)
      list(REMOVE_ITEM offered ${devices})
      if(NOT missing AND NOT offered MATCHES "CUDA|${refused}")
        set(${result} "${folder}" PARENT_SCOPE)
        return()
      endif()
    endif()
  endforeach()
  set(${result} "" PARENT_SCOPE)
endfunction()

# Declares the sources to FetchContent, which cannot itself recover from a failed download.
function(fluxlb_declare_kokkos_source)
  set(debian "${FETCHCONTENT_BASE_DIR}/kokkos-debian")
  set(status 0)
  if(NOT FETCHCONTENT_SOURCE_DIR_KOKKOS AND NOT FLUXLB_KOKKOS_REACHED)
    if(EXISTS "${debian}/CMakeLists.txt" AND NOT Kokkos_ENABLE_CUDA)
      set(status "1;not reached earlier")
    else()
      file(DOWNLOAD "${FLUXLB_KOKKOS_URL}" STATUS status TIMEOUT 8 RANGE_START 0 RANGE_END 1)
    endif()
  endif()
  list(POP_FRONT status failed)

  if(NOT failed)
    if(FETCHCONTENT_SOURCE_DIR_KOKKOS)
      message(STATUS "fluxlb: building Kokkos from ${FETCHCONTENT_SOURCE_DIR_KOKKOS}")
    else()
      message(STATUS "fluxlb: building Kokkos ${fluxlb_pin} from ${FLUXLB_KOKKOS_URL}")
      set(FLUXLB_KOKKOS_REACHED ON CACHE INTERNAL "")
    endif()
    # SYSTEM stands first, or CMake 3.25 takes it for a part of the argument before it.
    FetchContent_Declare(Kokkos SYSTEM
      URL "${FLUXLB_KOKKOS_URL}" URL_HASH SHA256=${fluxlb_kokkos_sha256})
    return()
  endif()

  set(cause "fluxlb: cannot download ${FLUXLB_KOKKOS_URL} (${status})")
  string(CONCAT remedy "Name an installed Kokkos with -DKokkos_ROOT=<prefix>, or its unpacked "
    "sources with -DFETCHCONTENT_SOURCE_DIR_KOKKOS=<folder>.")
  if(Kokkos_ENABLE_CUDA)
    message(FATAL_ERROR "${cause}, and Debian's Kokkos is too old for CUDA. ${remedy}")
  endif()
  message(STATUS "${cause}; building Kokkos from Debian's trilinos source instead")
  if(NOT EXISTS "${debian}/CMakeLists.txt")
    execute_process(COMMAND bash "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/debian_kokkos.sh" "${debian}"
      RESULT_VARIABLE failed)
    if(failed)
      message(FATAL_ERROR "fluxlb: Debian's source of Kokkos is out of reach too. ${remedy}")
    endif()
  endif()
  FetchContent_Declare(Kokkos SYSTEM SOURCE_DIR "${debian}")
endfunction()

# Kokkos sends its dependents to nvcc through a launcher of its own, which a second one would defeat.
macro(fluxlb_drop_compiler_launcher)
  if(CMAKE_CXX_COMPILER_LAUNCHER AND NOT CMAKE_CXX_COMPILER MATCHES "nvcc_wrapper|clang")
    message(STATUS "fluxlb: ${CMAKE_CXX_COMPILER_LAUNCHER} is not used in a CUDA build")
    set(CMAKE_CXX_COMPILER_LAUNCHER "")
  endif()
endmacro()

fluxlb_refuse_other_gpus("is switched on")
fluxlb_requested_devices(fluxlb_devices)
set(fluxlb_kokkos_named ${Kokkos_DIR} ${Kokkos_ROOT} $ENV{Kokkos_ROOT})
list(FILTER fluxlb_kokkos_named EXCLUDE REGEX "NOTFOUND$")

if(TARGET Kokkos::kokkos)
  message(STATUS "fluxlb: using the enclosing project's Kokkos")
  set(FLUXLB_KOKKOS_DIR "${Kokkos_DIR}")
elseif(fluxlb_kokkos_named)
  find_package(Kokkos CONFIG REQUIRED PATHS ${fluxlb_kokkos_named} NO_DEFAULT_PATH)
  set(FLUXLB_KOKKOS_DIR "${Kokkos_DIR}")
  message(STATUS "fluxlb: using Kokkos ${Kokkos_VERSION} in ${Kokkos_DIR}")
  list(REMOVE_ITEM fluxlb_devices ${Kokkos_DEVICES})
  if(fluxlb_devices)
    message(FATAL_ERROR "fluxlb: the Kokkos in ${Kokkos_DIR} was built without ${fluxlb_devices}. "
      "Name another one, or none in a fresh build folder to have one built.")
  endif()
else()
  if(NOT DEFINED Kokkos_ENABLE_OPENMP AND NOT Kokkos_ENABLE_THREADS)
    find_package(OpenMP COMPONENTS CXX)
    if(OpenMP_CXX_FOUND)
      set(Kokkos_ENABLE_OPENMP ON CACHE BOOL "Whether to build the OpenMP back end")
      list(APPEND fluxlb_devices OPENMP)
    else()
      message(WARNING "fluxlb: this compiler has no OpenMP, so solvers will use one core")
    endif()
  endif()
  fluxlb_find_installed_kokkos(FLUXLB_KOKKOS_DIR "${fluxlb_devices}")
  if(FLUXLB_KOKKOS_DIR)
    find_package(Kokkos CONFIG REQUIRED PATHS "${FLUXLB_KOKKOS_DIR}" NO_DEFAULT_PATH)
    unset(Kokkos_DIR CACHE)  # or the next run would take it for the user's choice
    message(STATUS "fluxlb: using Kokkos ${Kokkos_VERSION} in ${FLUXLB_KOKKOS_DIR}")
  else()
    if(Kokkos_ENABLE_CUDA)
      fluxlb_drop_compiler_launcher()
    endif()
    fluxlb_declare_kokkos_source()
    block(SCOPE_FOR VARIABLES)
      set(CMAKE_POLICY_VERSION_MINIMUM 3.10)
      set(CMAKE_EXPORT_COMPILE_COMMANDS OFF)
      string(APPEND CMAKE_CXX_FLAGS " -w")  # Kokkos 3.4 uses much that C++20 deprecates
      if(NOT Kokkos_ENABLE_CUDA)  # and omits a header that the newest compilers need
        string(APPEND CMAKE_CXX_FLAGS " -include cstdint")
      endif()
      FetchContent_MakeAvailable(Kokkos)
    endblock()
  endif()
endif()

fluxlb_refuse_other_gpus("the Kokkos in ${FLUXLB_KOKKOS_DIR} has")

set(FLUXLB_CUDA OFF)
set(FLUXLB_NVCC OFF)
if(Kokkos_ENABLE_CUDA)
  set(FLUXLB_CUDA ON)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang" OR Kokkos_CXX_COMPILER_ID STREQUAL "NVIDIA")
    set(FLUXLB_NVCC ON)
  endif()
  fluxlb_drop_compiler_launcher()
endif()
