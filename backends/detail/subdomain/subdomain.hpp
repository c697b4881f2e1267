// One rank's cells: their populations, their geometry, and expressions evaluated on them. Boxes are
// in the whole grid's coordinates.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <fluxlb/backends/detail/geometry/seams.hpp>
#include <fluxlb/backends/detail/interpreter/interpreter_launch.hpp>
#include <fluxlb/backends/detail/interpreter/reduction.hpp>
#include <fluxlb/backends/detail/interpreter/routine.hpp>
#include <fluxlb/backends/detail/problem/sampled.hpp>
#include <fluxlb/backends/detail/storage/partition.hpp>
#include <fluxlb/backends/detail/subdomain/scaling.hpp>

namespace fluxlb::detail {

/// Gives a routine the values of one of its inputs, on the box that it runs on. Several threads may
/// call it at once.
using Inputs = std::function<void(const Node& leaf, std::span<double> values)>;

/// The device's memory for one job after another.
struct Workspace {
  Scratch inputs{"fluxlb::inputs"};
  Scratch results{"fluxlb::results"};
  Scratch around{"fluxlb::state_around"};
  Scratch borrowed{"fluxlb::state_of_neighbours"};
  ReductionRoom tallies;
};

class Subdomain {
 public:
  /// Collective. Throws InputError, also if the populations would not fit in memory.
  explicit Subdomain(Problem& whole);
  /// Apart, so that bad initial data is found before the memory is touched.
  void allocate_populations();

  /// Takes populations in physical units, and the settings as they are now.
  Routine compile(const Values& results) const {
    return compile_resolved(problem.resolved(results));
  }
  Routine compile_resolved(const Values& resolved) const;
  /// Divides new populations, by scalar and direction, by their units.
  Values as_stored(Values populations) const;
  double constant(const Node& leaf) const;

  /// The values of a coefficient that host code supplies, at the present time.
  std::vector<double> sample(const Node& leaf, const Box& box) const;

  /// Its inputs last until the next one is made. Without `inputs`, only coefficients are filled in.
  Job job(const Routine& routine, const Box& box, const Inputs& inputs = {}) const;
  /// Visits jobs that cover the rank's cells.
  void for_each_job(const Routine& routine, const std::function<void(const Job&)>& visit) const;

  /// By result, then by site.
  std::vector<double> values(const Job& job) const;

  /// Over the cells outside solids.
  template <class Tally>
  Reduction<Tally> reduction(int count) const {
    return {workspace.tallies, count, solids.mask()};
  }

  Problem& problem;
  const Partition partition;
  const Box own;
  const std::vector<Box> boxes;  // by rank
  Frame frame;
  const Solids solids;
  const std::vector<Border> borders;
  std::vector<Links> links;
  std::vector<Seam> seams;
  std::vector<double> settings;
  Scaling scaling;
  mutable Workspace workspace;
  /// Until a GPU compiles the links' rules; negative if it never does. `DeviceRules` counts them.
  std::optional<std::int64_t> steps_to_interpret;

 private:
  Sampled sampled_;
  std::array<Buffer, 3> faces_;
  Buffer populations_;
};

}  // namespace fluxlb::detail
