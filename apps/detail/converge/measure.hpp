// One run of a ladder, and what is kept of it.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/case_file/run_plan.hpp>
#include <fluxlb/backends/solver.hpp>

namespace fluxlb::detail {

struct MeasuredField {
  std::string name;
  std::vector<std::string> scalars;
  std::vector<std::vector<double>> values;  // by scalar and cell
};

struct MeasuredNumber {
  enum Kind { probe, total, flux };

  Kind kind = probe;
  std::string name;
  double value = 0;   // as a run reports it
  double smooth = 0;  // the same without a probe's error of interpolation
  double scale = 0;   // of the terms that it is made from
};

struct Measured {
  Grid grid;
  double time = 0;
  std::int64_t steps = 0;
  double seconds = 0;
  bool is_steady = false;
  std::vector<MeasuredField> fields;
  std::vector<MeasuredNumber> numbers;
};

/// Runs `setup` to the plan's end, or until it is steady. Totals and fluxes are per the plan's own
/// depth, where that is a single cell.
Measured measure(const CompiledSystem& system, const RunPlan& plan, const Setup& setup,
                 bool shows_progress);

}  // namespace fluxlb::detail
