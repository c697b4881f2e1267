// The `converge` command: how wrong a case's answer is on its own grid.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/converge/extrapolate.hpp>

namespace fluxlb::detail {

struct ConvergeOptions {
  int levels = 3;
  double error = 0;  // that is wanted; a tenth of the present one, if zero
  std::string csv;   // for the extrapolated fields; none, if empty
  std::string vtk;
  bool overwrite = false;
  bool progress = false;
};

/// What it would take to bring every conserved field to an error.
struct Outlay {
  double error = 0;
  std::vector<double> cells;
  double seconds = 0;
};

struct ConvergenceStudy {
  std::vector<Measured> rungs;  // the finest first, without their fields
  std::vector<FieldEstimate> fields;
  std::vector<NumberEstimate> numbers;
  bool is_converging = false;    // no conserved field is unsettled
  std::optional<Outlay> outlay;  // if so, and there is an error
  std::string plot;
};

/// An InputError leaves every file as it was.
ConvergenceStudy converge_case(const CompiledSystem& system, const RunPlan& plan,
                               const ConvergeOptions& options);

}  // namespace fluxlb::detail
