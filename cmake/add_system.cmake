# fluxlb_add_system(<name> <source>... [BASELINES] [RESOLUTIONS <cells>...] [VERIFY_ARGS <arg>...])
#
# Adds the solver <name> and the test <name>.convergence, which runs `<name> verify`.
#   BASELINES    also compiles the schemes `tracking` and `relaxed-flux`
#   RESOLUTIONS  the test's ladder, in cells per axis
#   VERIFY_ARGS  further arguments for `verify`

# A macro, because enable_testing() has no effect inside a function.
macro(fluxlb_add_system)
  enable_testing()
  _fluxlb_add_system(${ARGV})
endmacro()

function(_fluxlb_add_system name)
  cmake_parse_arguments(PARSE_ARGV 1 arg BASELINES "" "RESOLUTIONS;VERIFY_ARGS")
  if(NOT arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "fluxlb_add_system: the name '${name}' must be followed by a source file")
  endif()
  if(NOT arg_RESOLUTIONS)
    set(arg_RESOLUTIONS 32 48 64)
  endif()

  add_executable(${name} ${arg_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE fluxlb::fluxlb)
  set_target_properties(${name} PROPERTIES CXX_EXTENSIONS OFF)
  # A project that names no build type must still get a fast solver.
  target_compile_options(${name} PRIVATE $<$<CONFIG:>:-O3>)
  if(arg_BASELINES)
    target_compile_definitions(${name} PRIVATE FLUXLB_BASELINES)
  endif()
  get_target_property(nvcc fluxlb::fluxlb FLUXLB_NVCC)
  if(nvcc)  # a compiler cache would defeat the launcher by which Kokkos calls nvcc
    set_target_properties(${name} PROPERTIES CXX_COMPILER_LAUNCHER "")
  endif()

  list(JOIN arg_RESOLUTIONS "," ladder)
  add_test(NAME ${name}.convergence COMMAND ${name} verify --resolutions ${ladder} ${arg_VERIFY_ARGS})
  set_tests_properties(${name}.convergence PROPERTIES LABELS convergence)
endfunction()
