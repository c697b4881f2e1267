// All that a run writes: its series, its checkpoints and its last state. Under MPI every rank makes
// the same calls.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <fluxlb/apps/detail/run/results_directory.hpp>
#include <fluxlb/apps/detail/run/run_options.hpp>
#include <fluxlb/apps/detail/run/series.hpp>
#include <fluxlb/apps/detail/run/time_average.hpp>

namespace fluxlb::detail {

/// A file that is written last is checked first. Throws InputError that names the `option`.
void check_last_file(const std::string& option, const std::string& name, const RunPlan& plan,
                     const RunOptions& options);

class RunFiles {
 public:
  /// Throws InputError if the run would replace another's results.
  RunFiles(const RunPlan& plan, const RunOptions& options);

  /// Checks the series against the solver, and only then touches the directory. `time` is the
  /// solver's, and times that are less than `slack` apart are the same.
  void open(const Solver& solver, double time, double slack);
  double next_due(double time) const;
  /// The time near which `record` should be called for the average.
  double next_sample() const { return average_ ? average_->next() : HUGE_VAL; }
  /// Writes the series that are due at `time`, or `all`, unless they have that time already.
  void record(double time, double slack, bool all);
  /// Gives its path.
  std::string write_checkpoint(const Solver& solver) const;

 private:
  std::string checkpoint_path() const;

  const RunPlan& plan_;
  const RunOptions& options_;
  std::optional<ResultsDirectory> directory_;  // on rank 0, if the plan writes
  bool continues_ = false;
  std::vector<Series> series_;
  std::optional<TimeAverage> average_;
};

}  // namespace fluxlb::detail
