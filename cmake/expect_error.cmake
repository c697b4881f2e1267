# cmake -DBUILD=<folder> -DTARGET=<target> -DSOURCE=<file> -P expect_error.cmake
# Passes if the target fails to compile with the message that SOURCE's first line asks for, in an
# error at one of its own lines.

file(READ "${SOURCE}" text)
if(NOT text MATCHES "^// expect: ([^\r\n]+)")
  message(FATAL_ERROR "${SOURCE} must start with '// expect: <regex>'")
endif()
set(expected "${CMAKE_MATCH_1}")

set(ENV{LC_ALL} C)
execute_process(COMMAND "${CMAKE_COMMAND}" --build "${BUILD}" --target ${TARGET}
  RESULT_VARIABLE failed OUTPUT_VARIABLE output ERROR_VARIABLE output)
if(NOT failed)
  message(FATAL_ERROR "${SOURCE} compiles, but must not")
endif()
# An editor shows only the line of the error. Clang quotes a long text in pieces.
cmake_path(GET SOURCE FILENAME name)
string(REGEX REPLACE "\"}, Quote<[0-9]+>{\"" "" output "${output}")
if(NOT output MATCHES "${name}:[0-9]+:[0-9]+: error: [^\n]*${expected}")
  message(NOTICE "${output}")
  message(FATAL_ERROR "${SOURCE} fails to compile, but not with '${expected}'")
endif()
