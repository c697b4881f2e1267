# Finds every library but Kokkos. fluxlbConfig.cmake.in repeats those that a user has to link.

list(APPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_LIST_DIR}")

find_package(Boost 1.74 CONFIG REQUIRED)
find_package(CLI11 2 CONFIG REQUIRED)
find_package(Eigen3 CONFIG REQUIRED)
find_package(fmt 9 CONFIG REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(muparser CONFIG REQUIRED)
find_package(nlohmann_json 3 CONFIG REQUIRED)
find_package(stb MODULE REQUIRED)
find_package(tomlplusplus 3 CONFIG REQUIRED)

set(FLUXLB_HAS_MPI OFF)
if(FLUXLB_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
  set(FLUXLB_HAS_MPI ${MPI_CXX_FOUND})
endif()
