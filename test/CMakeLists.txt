# One GoogleTest executable per room, Python tests, and files that must not compile.
# Tests labelled `long` exist only under `ctest -C long`.

find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

add_library(test_support INTERFACE)
target_include_directories(test_support INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(test_support INTERFACE GTest::gmock GTest::gtest Eigen3::Eigen)
target_compile_definitions(test_support INTERFACE EIGEN_NO_CUDA
  FLUXLB_SOURCE_DIR="${PROJECT_SOURCE_DIR}" FLUXLB_SYSTEMS_DIR="${PROJECT_BINARY_DIR}/systems")

add_library(test_main OBJECT main.cpp)
fluxlb_own_target(test_main OPTIMIZE -O1)
target_link_libraries(test_main PUBLIC GTest::gtest fluxlb_dsl)

set(long_suites "Long*.*:*/Long*.*")
set(rank_suites "Ranks*.*:*/Ranks*.*")
set(nothing_ran "Running 0 tests")

function(add_room room level)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${room}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${room} ${sources})
  fluxlb_own_target(test_${room} OPTIMIZE ${level})
  fluxlb_unity(test_${room})
  target_link_libraries(test_${room} PRIVATE test_support ${ARGN})

  # gtest_discover_tests cannot pass on a list, so the environment is set by a script that follows it.
  gtest_discover_tests(test_${room} TEST_PREFIX ${room}. TEST_FILTER "-${long_suites}"
    TEST_LIST discovered DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 120 NO_PRETTY_VALUES)
  file(CONFIGURE OUTPUT ${room}_properties.cmake @ONLY CONTENT [[
    if(discovered)
      set_tests_properties(${discovered} PROPERTIES
        LABELS @room@ ENVIRONMENT "@fluxlb_test_environment@")
      unset(discovered)
    endif()
  ]])
  set_property(DIRECTORY APPEND PROPERTY
    TEST_INCLUDE_FILES "${CMAKE_CURRENT_BINARY_DIR}/${room}_properties.cmake")

  add_test(NAME ${room}.long CONFIGURATIONS long COMMAND test_${room} --gtest_filter=${long_suites})
  set_tests_properties(${room}.long PROPERTIES
    LABELS long TIMEOUT 86400 SKIP_REGULAR_EXPRESSION "${nothing_ran}")
  fluxlb_share_cores(${room}.long)
endfunction()

set(everything test_main fluxlb::fluxlb
  HDF5::HDF5 nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
add_room(dsl -O0 fluxlb_dsl GTest::gtest_main nlohmann_json::nlohmann_json)
add_room(analysis -O0 ${everything})
add_room(backends -O2 ${everything})
# Its listings open the namespace fluxlb to all that follows them.
set_source_files_properties(backends/support/systems.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(FLUXLB_SANITIZE)  # instrumenting its three long kernels would take clang ten minutes
  set_source_files_properties(backends/gradient_source.cpp PROPERTIES
    COMPILE_OPTIONS -fno-sanitize=all)
endif()
add_room(apps -O1 ${everything})

# Further arguments change the environment.
function(add_ranks_test name ranks)
  add_test(NAME ${name}
    COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
            $<TARGET_FILE:test_backends> ${MPIEXEC_POSTFLAGS} --gtest_filter=${rank_suites})
  fluxlb_share_cores(${name})
  set_tests_properties(${name} PROPERTIES
    LABELS mpi PROCESSORS ${ranks} TIMEOUT 600 FAIL_REGULAR_EXPRESSION "${nothing_ran}")
  set_property(TEST ${name} PROPERTY ENVIRONMENT_MODIFICATION OMP_NUM_THREADS=set:1 ${ARGN})
endfunction()

if(FLUXLB_HAS_MPI AND TARGET test_backends)
  foreach(ranks 2 3 4)
    add_ranks_test(backends.${ranks}_ranks ${ranks})
    if(FLUXLB_MOCK_GPU)
      add_ranks_test(backends.${ranks}_ranks_device_mpi ${ranks} FLUXLB_CUDA_AWARE_MPI=set:1)
    endif()
  endforeach()
endif()

if(FLUXLB_HAS_MPI)
  add_test(NAME checkpoint_on_ranks
    COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/package/ranks.sh" ${MPIEXEC_EXECUTABLE}
            $<TARGET_FILE:navier_stokes> "${PROJECT_SOURCE_DIR}/apps/cases/cavity_re100.toml")
  set_tests_properties(checkpoint_on_ranks PROPERTIES LABELS package TIMEOUT 600)
  fluxlb_share_cores(checkpoint_on_ranks)
endif()

# The first python3 on the path is often not the one that has the distribution's modules.
function(has_modules result python)
  execute_process(COMMAND "${python}" -c "import h5py, numpy, PIL, vtkmodules"
    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(FLUXLB_PYTHON python3 VALIDATOR has_modules DOC "A Python with h5py, Pillow and VTK")
if(NOT FLUXLB_PYTHON)
  message(STATUS "fluxlb: no Python with h5py, Pillow and VTK; the Python tests will not run")
endif()

function(add_python_test name label)
  if(label STREQUAL long)
    add_test(NAME ${name} CONFIGURATIONS long COMMAND "${FLUXLB_PYTHON}" ${ARGN})
    set_tests_properties(${name} PROPERTIES TIMEOUT 86400)
  else()
    add_test(NAME ${name} COMMAND "${FLUXLB_PYTHON}" ${ARGN})
  endif()
  set_tests_properties(${name} PROPERTIES LABELS ${label} DISABLED $<NOT:$<BOOL:${FLUXLB_PYTHON}>>)
  fluxlb_share_cores(${name})
endfunction()

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}"
  dsl/*.py analysis/*.py backends/*.py apps/*.py project/*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE "(.*)/(.*)\\.py" "\\1.\\2" name "${script}")
  add_python_test(${name} python "${CMAKE_CURRENT_SOURCE_DIR}/${script}")
endforeach()

file(GLOB cases CONFIGURE_DEPENDS ../apps/cases/*.toml)
foreach(case IN LISTS cases)
  cmake_path(GET case STEM name)
  set(validate "${PROJECT_SOURCE_DIR}/perf/validation/validate.py" ${name} --no-summary)
  add_python_test(validation.${name} validation ${validate} --output validation --coarse)
  add_python_test(validation.${name}.long long ${validate} --output validation_long)
endforeach()

file(GLOB mistakes CONFIGURE_DEPENDS fail/*.cpp)
foreach(source IN LISTS mistakes)
  cmake_path(GET source STEM name)
  add_library(fail_${name} OBJECT EXCLUDE_FROM_ALL "${source}")
  target_link_libraries(fail_${name} PRIVATE fluxlb::fluxlb)
  set_target_properties(fail_${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF OPTIMIZE_DEPENDENCIES ON)
  add_test(NAME fail.${name}
    COMMAND "${CMAKE_COMMAND}" "-DBUILD=${CMAKE_BINARY_DIR}" -DTARGET=fail_${name} "-DSOURCE=${source}"
            -P "${PROJECT_SOURCE_DIR}/cmake/expect_error.cmake")
  set_tests_properties(fail.${name} PROPERTIES LABELS fail RESOURCE_LOCK build_tree)
endforeach()

add_subdirectory(promises)

add_library(no_locks MODULE preload/no_locks.cpp)
fluxlb_own_target(no_locks)

# package/run.sh is what builds this file; the target only shows it to clang-tidy and to editors.
add_library(package_user OBJECT EXCLUDE_FROM_ALL package/heat.cpp)
fluxlb_own_target(package_user)
target_link_libraries(package_user PRIVATE fluxlb::fluxlb)

# The target `headers` compiles each public header alone.
file(GLOB headers CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}"
  ../dsl/*.hpp ../backends/*.hpp ../apps/*.hpp)
add_library(headers OBJECT EXCLUDE_FROM_ALL)
foreach(header IN LISTS headers)
  string(REPLACE "apps/fluxlb.hpp" "fluxlb.hpp" header "${header}")
  file(CONFIGURE OUTPUT headers/${header}.cpp CONTENT "#include <fluxlb/${header}>\n")
  target_sources(headers PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/headers/${header}.cpp")
endforeach()
fluxlb_own_target(headers OPTIMIZE -O0)
target_link_libraries(headers PRIVATE fluxlb::fluxlb)
set_target_properties(headers PROPERTIES EXPORT_COMPILE_COMMANDS OFF OPTIMIZE_DEPENDENCIES ON)
