# One benchmark per .cpp file: the target perf_<name> builds perf/<name>.

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(perf_${name} "${source}")
  fluxlb_own_target(perf_${name})
  target_link_libraries(perf_${name} PRIVATE fluxlb::fluxlb nlohmann_json::nlohmann_json)
  set_target_properties(perf_${name} PROPERTIES OUTPUT_NAME ${name})
endforeach()

if(FLUXLB_HAS_MPI)
  add_library(count_mpi MODULE traffic/count_mpi.cpp)
  fluxlb_own_target(count_mpi)
  target_link_libraries(count_mpi PRIVATE MPI::MPI_CXX)
endif()
