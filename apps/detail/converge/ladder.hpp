// A case on its own grid and on coarser ones, with steps that scale so that all errors fall alike.
#pragma once

#include <optional>
#include <vector>

#include <fluxlb/apps/detail/case_file/run_plan.hpp>
#include <fluxlb/backends/solver.hpp>

namespace fluxlb::detail {

struct Ladder {
  std::vector<Setup> rungs;  // the finest first
  /// The case as it stands, if it has chosen weights or a much longer step than the finest rung.
  std::optional<Setup> own;
  int step_power = 1;  // of the cells' width, which the step goes with
};

/// Throws InputError if the grid has no such copies, or one of them cannot be set up.
Ladder ladder_of(const CompiledSystem& system, const RunPlan& plan, int levels);

/// Runs `work`, and says in any error which coarser copy it was about.
template <class Work>
auto on_rung(const Setup& rung, const Setup& own, const Work& work) {
  if (rung.domain.cells == own.domain.cells) return work();
  std::string copy = "; that is on the coarser copy of ";
  for (const int cells : rung.domain.cells) copy += std::to_string(cells) + " x ";
  copy.replace(copy.size() - 2, 2, "cells. Take fewer --levels, or a finer case");
  try {
    return work();
  } catch (const InputError& error) {
    if (error.key().empty()) throw InputError(error.what() + copy);
    throw InputError(error.key(), cause_of(error) + copy);
  } catch (const RunError& error) {
    throw RunError(error.what() + copy);
  }
}

}  // namespace fluxlb::detail
