// Telling when a run has stopped changing.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <fluxlb/apps/detail/case_file/run_plan.hpp>
#include <fluxlb/backends/solver.hpp>

namespace fluxlb::detail {

/// The time between two looks; zero if the plan has none.
double steady_interval(const RunPlan& plan, const Solver& solver);

/// For a run that has come to its end without being steady. Throws RunError if it is accelerated.
void refuse_accelerated_transient(const Solver& solver);

class SteadyCheck {
 public:
  /// Takes the first look.
  SteadyCheck(const Solver& solver, const std::vector<std::string>& names);

  /// The largest change of a value since the last look, as a share of the largest magnitude that
  /// its field has had.
  double look();
  /// Whether boundary values, coefficients and sources stay as they are until `end`. The first time
  /// that they do not, it says so.
  bool drivers_have_settled(double end, double tolerance);

 private:
  struct Field {
    std::string name;
    std::vector<double> sample;  // of this rank's cells, as is the magnitude
    double magnitude = 0;
  };

  const Solver& solver_;
  std::vector<Field> fields_;
  std::optional<double> next_change_;
};

}  // namespace fluxlb::detail
