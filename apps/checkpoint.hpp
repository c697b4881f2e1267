// Saving a run, and going on with it bit for bit. Under MPI every rank makes the same calls.
#pragma once

#include <string>

#include <fluxlb/backends/solver.hpp>

namespace fluxlb {

/// Replaces the file only once the new one is whole and on disk. Throws RunError if the write
/// fails, or if the state does not pass `Solver::check`.
void write_checkpoint(const Solver& solver, const std::string& path);

namespace detail {

/// Throws InputError if the file is damaged, or is of another system, scheme, precision, grid or
/// set of solids.
Solver restart(const CompiledSystem& system, Precision precision, const Setup& setup,
               const std::string& path);

}  // namespace detail
}  // namespace fluxlb
