// One rank's cells: their populations, their geometry, and expressions evaluated on them. Boxes are
// in the whole grid's coordinates.
#pragma once

#include <functional>
#include <vector>

#include <fluxlb/backends/detail/geometry/seams.hpp>
#include <fluxlb/backends/detail/interpreter/interpreter_launch.hpp>
#include <fluxlb/backends/detail/interpreter/routine.hpp>
#include <fluxlb/backends/detail/problem/sampled.hpp>
#include <fluxlb/backends/detail/storage/partition.hpp>
#include <fluxlb/backends/detail/subdomain/scaling.hpp>

namespace fluxlb::detail {

/// Gives a routine the values of one of its inputs, on the box that it runs on. Several threads may
/// call it at once.
using Inputs = std::function<void(const Node& leaf, std::span<double> values)>;

/// A job, and the memory that it reads.
struct LoadedJob {
  Job job;
  Buffer inputs;
};

class Subdomain {
 public:
  /// Collective. Throws InputError, also if the populations would not fit in memory.
  explicit Subdomain(Problem& whole);
  /// Apart, so that bad initial data is found before the memory is touched.
  void allocate_populations();

  /// Takes populations in physical units, and the settings as they are now.
  Routine compile(const Values& results) const;
  /// Divides new populations, by scalar and direction, by their units.
  Values as_stored(Values populations) const;
  double constant(const Node& leaf) const;

  LoadedJob job(const Routine& routine, const Box& box, const Inputs& inputs = {}) const;
  LoadedJob job(const Routine& routine, const Links& links) const;
  /// Visits jobs that cover the rank's cells.
  void for_each_job(const Routine& routine, const std::function<void(const Job&)>& visit) const;

  /// By result, then by site. `Sites` is a box, with its inputs, or links.
  template <class... Sites>
  std::vector<double> values(const Routine& routine, const Sites&... sites) const {
    return results_of(job(routine, sites...).job);
  }

  Problem& problem;
  const Partition partition;
  const Box own;
  Frame frame;
  const Solids solids;
  const std::vector<Border> borders;
  std::vector<Links> links;
  std::vector<Seam> seams;
  std::vector<double> settings;
  Scaling scaling;

 private:
  static std::vector<double> results_of(const Job& job);
  LoadedJob loaded(const Routine& routine, Sites sites, const Inputs& inputs) const;

  Sampled sampled_;
  std::array<Buffer, 3> faces_;
  Buffer populations_;
};

}  // namespace fluxlb::detail
