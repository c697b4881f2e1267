// The mean over time of some quantities in every cell, and the RMS of their departures from it.
// Under MPI every rank makes the same calls, and keeps the sums of its own cells.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/case_file/run_plan.hpp>
#include <fluxlb/apps/detail/io/hdf5_cells.hpp>
#include <fluxlb/apps/detail/io/vtk_file.hpp>

namespace fluxlb::detail {

inline std::string average_name(const Grid& grid) {
  return std::string("average") + vtk_suffix(grid);
}

/// By the midpoint rule, with each sample taken at the nearest step.
class TimeAverage {
 public:
  /// Throws InputError for an unknown name.
  TimeAverage(const AveragePlan& plan, const Solver& solver, double end);

  /// Goes on with a checkpoint's sums if they are of this average, and otherwise says that it
  /// starts anew.
  void resume(const std::string& checkpoint);
  /// The time of the next sample.
  double next() const { return from_ + (count_ + 0.5) * every_; }
  /// Takes those that are due.
  void sample();
  /// For a checkpoint; this one on rank 0 alone.
  void describe(Hdf5File& checkpoint) const;
  Hdf5Cells sums() const;
  void write(const std::string& path) const;

 private:
  std::string description() const;
  std::vector<double> sums_on(const Box& box) const;

  const AveragePlan& plan_;
  const Solver& solver_;
  int scalars_;
  double from_;
  double every_;
  double count_ = 0;
  std::vector<Box> pieces_;
  /// By piece: the means, then the sums of the squared departures, each by scalar and cell.
  std::vector<std::vector<double>> sums_;
};

}  // namespace fluxlb::detail
