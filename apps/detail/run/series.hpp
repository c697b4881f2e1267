// One of a run's outputs over time. Under MPI every rank makes the same calls.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/case_file/run_plan.hpp>
#include <fluxlb/apps/detail/io/time_log.hpp>

namespace fluxlb::detail {

/// The names of the files that a series writes, with '#' for a frame's number.
std::vector<std::string> file_patterns(const SeriesPlan& plan);

class Series {
 public:
  /// Checks the names and points, and touches no file. Throws InputError.
  Series(const SeriesPlan& plan, const Solver& solver, std::string directory);

  /// Takes up what the series' files hold up to `time`, and touches none of them.
  void resume(double time);
  /// Drops whatever else they hold.
  void start();
  /// Writes the solver's state as that of `time`.
  void record(double time);

  const Schedule& schedule() const { return plan_.schedule; }
  double last_time() const { return last_time_; }

 private:
  std::string frame_name(std::int64_t index) const;
  std::string measure(double time) const;

  const SeriesPlan& plan_;
  const Solver& solver_;
  std::string directory_;
  TimeLog log_;  // in use on rank 0
  double last_time_ = -HUGE_VAL;
};

}  // namespace fluxlb::detail
