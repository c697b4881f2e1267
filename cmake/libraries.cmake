# One static library per room, and fluxlb::fluxlb, which is all of them.

# Links give the build tree the layout of the installed headers.
set(fluxlb_include_dir "${PROJECT_BINARY_DIR}/include")
file(MAKE_DIRECTORY "${fluxlb_include_dir}/fluxlb")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/apps/fluxlb.hpp" "${fluxlb_include_dir}/fluxlb/fluxlb.hpp"
  SYMBOLIC)

foreach(room dsl backends apps)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${room}" "${fluxlb_include_dir}/fluxlb/${room}" SYMBOLIC)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${room}/*.cpp")
  add_library(fluxlb_${room} STATIC ${sources})
  fluxlb_unity(fluxlb_${room})
  target_include_directories(fluxlb_${room} PUBLIC
    "$<BUILD_INTERFACE:${fluxlb_include_dir}>" $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  # An enclosing project that names no build type must still get a fast solver.
  target_compile_options(fluxlb_${room} PRIVATE $<$<CONFIG:>:-O2>)
endforeach()

fluxlb_own_target(fluxlb_dsl OPTIMIZE -O2)
target_link_libraries(fluxlb_dsl
  PUBLIC fluxlb_flags Boost::headers fmt::fmt
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)

fluxlb_own_target(fluxlb_backends OPTIMIZE -O2)
target_link_libraries(fluxlb_backends
  PUBLIC fluxlb_dsl Kokkos::kokkos
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
if(FLUXLB_HAS_MPI)
  target_link_libraries(fluxlb_backends PUBLIC MPI::MPI_CXX)
  target_compile_definitions(fluxlb_backends PUBLIC FLUXLB_HAS_MPI)
endif()
if(sleef_LIBRARY AND sleef_INCLUDE_DIR AND NOT FLUXLB_NVCC)  # by its path, so that no user has to find it
  target_link_libraries(fluxlb_backends PRIVATE "${sleef_LIBRARY}")
  target_include_directories(fluxlb_backends SYSTEM PRIVATE "${sleef_INCLUDE_DIR}")
  set_source_files_properties(backends/detail/platform/vector_maths.cpp PROPERTIES
    COMPILE_DEFINITIONS FLUXLB_HAS_SLEEF SKIP_UNITY_BUILD_INCLUSION ON)
endif()
if(FLUXLB_MOCK_GPU)
  if(FLUXLB_CUDA)
    message(FATAL_ERROR "fluxlb: FLUXLB_MOCK_GPU stands in for CUDA, and needs a Kokkos without it")
  endif()
  target_compile_definitions(fluxlb_backends
    PUBLIC FLUXLB_MOCK_GPU PRIVATE FLUXLB_MOCK_COMPILER="${CMAKE_CXX_COMPILER}")
  target_link_libraries(fluxlb_backends PRIVATE ${CMAKE_DL_LIBS})
endif()
if(FLUXLB_CUDA)
  find_package(CUDAToolkit REQUIRED)
  target_link_libraries(fluxlb_backends PRIVATE CUDA::nvrtc CUDA::cuda_driver)
endif()

# Eigen's eigenvalues, which every run needs for its time step, are a hundred times slower unoptimised.
set_source_files_properties(backends/detail/time_step/spectrum.cpp PROPERTIES
  COMPILE_OPTIONS "$<$<CONFIG:Debug>:-O2;-fno-sanitize=all>" SKIP_UNITY_BUILD_INCLUSION ON)

# Formulas round as they are written, in the interpreter's fused steps too.
set_source_files_properties(
  backends/detail/interpreter/interpreter_launch.cpp backends/detail/interpreter/reduction.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS $<IF:$<BOOL:${FLUXLB_NVCC}>,--fmad=false,-ffp-contract=off>)

# nvcc is slow, and stumbles over parts of the standard library. It gets only the files that include
# Kokkos or launch.hpp themselves; the host's compiler builds the others.
if(FLUXLB_NVCC)
  target_compile_options(fluxlb_backends PUBLIC "$<$<COMPILE_LANGUAGE:CXX>:${fluxlb_nvcc_flags}>")
  add_library(fluxlb_host OBJECT)
  fluxlb_own_target(fluxlb_host)
  fluxlb_unity(fluxlb_host HOST)
  target_compile_options(fluxlb_host PRIVATE $<$<CONFIG:>:-O2>)
  target_link_libraries(fluxlb_host PRIVATE fluxlb_dsl Eigen3::Eigen)
  if(FLUXLB_HAS_MPI)
    target_link_libraries(fluxlb_host PRIVATE MPI::MPI_CXX)
    target_compile_definitions(fluxlb_host PRIVATE FLUXLB_HAS_MPI)
  endif()

  get_target_property(sources fluxlb_backends SOURCES)
  set_property(TARGET fluxlb_backends PROPERTY SOURCES $<TARGET_OBJECTS:fluxlb_host>)
  foreach(source IN LISTS sources)
    file(STRINGS "${source}" uses_kokkos REGEX "^#include <(Kokkos_|.*launch\\.hpp)")
    if(uses_kokkos)
      target_sources(fluxlb_backends PRIVATE "${source}")
    else()
      target_sources(fluxlb_host PRIVATE "${source}")
    endif()
  endforeach()
endif()

# An installed toml++ may be a compiled library, which a user has to link. A fetched one never is.
set(fluxlb_toml tomlplusplus::tomlplusplus)
if("tomlplusplus" IN_LIST FLUXLB_FETCHED)
  set(fluxlb_toml $<BUILD_INTERFACE:${fluxlb_toml}>)
endif()

# Only linking the back ends keeps Kokkos, and with it nvcc, away from the application layer.
fluxlb_own_target(fluxlb_apps OPTIMIZE -O1)
fluxlb_unity(fluxlb_apps HOST)
target_compile_definitions(fluxlb_apps PUBLIC FLUXLB_VERSION="${PROJECT_VERSION}")
target_link_libraries(fluxlb_apps
  PUBLIC fluxlb_dsl
  PRIVATE HDF5::HDF5 Threads::Threads ${fluxlb_toml} $<BUILD_INTERFACE:stb::stb>
          $<BUILD_INTERFACE:CLI11::CLI11> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
  INTERFACE $<LINK_ONLY:fluxlb_backends>)

if(FLUXLB_HAS_MPI AND HDF5_IS_PARALLEL)
  target_link_libraries(fluxlb_apps PRIVATE MPI::MPI_CXX)
  target_compile_definitions(fluxlb_apps PRIVATE FLUXLB_HAS_MPI)
endif()

add_library(fluxlb INTERFACE)
add_library(fluxlb::fluxlb ALIAS fluxlb)
target_link_libraries(fluxlb INTERFACE fluxlb_apps fluxlb_backends)
set_target_properties(fluxlb PROPERTIES FLUXLB_NVCC ${FLUXLB_NVCC} EXPORT_PROPERTIES FLUXLB_NVCC)
