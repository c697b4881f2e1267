# The compiler flags that every user of fluxlb needs, and those for fluxlb's own code.
# -ffast-math is never among them: it would remove the checks for NaN.

include(CheckCXXCompilerFlag)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12)
  message(FATAL_ERROR "fluxlb needs g++ 12 or later; this is ${CMAKE_CXX_COMPILER_VERSION}")
endif()

add_library(fluxlb_flags INTERFACE)
target_compile_features(fluxlb_flags INTERFACE cxx_std_20)

# The scheme is derived in constant expressions far longer than the compilers' default limits.
set(gcc_flags -fconstexpr-ops-limit=4000000000 -fconstexpr-loop-limit=16777216)
# A cell program comes in an order that spares registers, which these two passes would undo.
list(APPEND gcc_flags -fno-tree-ter -fno-schedule-insns2)
# g++ allocates very slowly once it has collected a constant evaluation's garbage. This puts off the
# first collection, which halves the time for a system like MHD.
list(APPEND gcc_flags --param=ggc-min-heapsize=2000000)
set(clang_flags -fconstexpr-steps=2147483647 -fbracket-depth=16384)
set(common_flags -fconstexpr-depth=4096 -fno-math-errno -ffp-contract=fast -Wno-psabi)
set(fluxlb_nvcc_flags
  "SHELL:-Xcudafe --max_cost_constexpr_call=4000000000"
  "SHELL:-Xcudafe --max_depth_constexpr_call=4096"
  "SHELL:--Werror cross-execution-space-call"
  -expt-relaxed-constexpr
  -DFMT_USE_CONSTEXPR=1)  # fmt 9 otherwise contradicts itself under nvcc in C++20

if(FLUXLB_NATIVE)
  check_cxx_compiler_flag(-march=native FLUXLB_HAS_MARCH_NATIVE)
  check_cxx_compiler_flag(-mprefer-vector-width=512 FLUXLB_HAS_VECTOR_WIDTH)
  list(APPEND common_flags $<IF:$<BOOL:${FLUXLB_HAS_MARCH_NATIVE}>,-march=native,-mcpu=native>)
  if(FLUXLB_HAS_VECTOR_WIDTH)
    list(APPEND common_flags -mprefer-vector-width=512)
  endif()
endif()

target_compile_options(fluxlb_flags INTERFACE
  "$<$<COMPILE_LANG_AND_ID:CXX,GNU>:${gcc_flags}>"
  "$<$<COMPILE_LANG_AND_ID:CXX,Clang,AppleClang,IntelLLVM>:${clang_flags}>"
  "$<$<COMPILE_LANGUAGE:CXX>:${common_flags}>")

if(FLUXLB_SANITIZE)
  set(sanitizers -fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all)
  target_compile_options(fluxlb_flags INTERFACE ${sanitizers} -fno-omit-frame-pointer)
  target_compile_definitions(fluxlb_flags INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(fluxlb_flags INTERFACE ${sanitizers})
endif()

# Marks a target as fluxlb's own. OPTIMIZE lowers the level of code that is not hot, to build faster.
function(fluxlb_own_target target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" OPTIMIZE "")
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${FLUXLB_WERROR}>:-Werror>)
  # clang reports what libstdc++ 12 and Boost 1.74 themselves use; g++ still reports our own uses.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
  if(FLUXLB_SANITIZE AND arg_OPTIMIZE STREQUAL -O2)  # hot code is otherwise too slow to test
    target_compile_options(${target} PRIVATE $<$<CONFIG:Debug>:-O1>)
  endif()
  if(arg_OPTIMIZE AND NOT FLUXLB_NVCC)  # nvcc takes only one level
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${arg_OPTIMIZE}>)
  elseif(FLUXLB_NVCC)
    # At -O3, g++ 12 sees an overlap in "text" + std::string that is not there (its bug 105329).
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
endfunction()

# Compiles a target's files in batches: most of each one's time goes into the same headers. What
# may go through CUDA's compiler is left alone, unless it is marked as HOST code.
function(fluxlb_unity target)
  if(FLUXLB_UNITY AND (NOT FLUXLB_CUDA OR ARGN STREQUAL HOST))
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 24)
  endif()
endfunction()
