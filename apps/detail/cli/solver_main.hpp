// The program that every solver is.
#pragma once

#include <fluxlb/backends/detail/kernel/compiled_system.hpp>

namespace fluxlb::detail {

/// Gives the exit code: 0 done, 1 the run failed, 2 bad input.
int solver_main(const CompiledSystem& system, int argc, char** argv);

}  // namespace fluxlb::detail
