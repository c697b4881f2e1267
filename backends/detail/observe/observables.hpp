// Reads a run: values on boxes, totals and the fluxes through its boundaries. Every function is
// collective, and gives all ranks the same answer. `Solver` documents most.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include <fluxlb/backends/detail/observe/cell_reader.hpp>
#include <fluxlb/backends/detail/observe/outflows.hpp>
#include <fluxlb/backends/snapshot.hpp>

namespace fluxlb::detail {

/// It keeps what it has compiled, and so holds the subdomain's settings as they were.
class Observables {
 public:
  Observables(const Subdomain& domain, const std::vector<LinkRule>& rules)
      : domain_(domain), rules_(rules) {}

  std::vector<std::string> components(const std::string& name) const;
  std::vector<double> read(const std::vector<std::string>& names, const Box& box);
  std::vector<double> read_exact(const std::vector<std::string>& names, const Box& box);
  std::vector<double> populations(const Box& box);
  std::vector<double> totals(const std::vector<std::string>& names);
  std::vector<BoundaryFlux> boundary_fluxes();
  std::vector<double> torque(const std::string& boundary, const std::string& field,
                             const Point& about);
  /// Of any expressions in the state, its gradient and the populations.
  std::vector<double> values(const Values& results, const Box& box, double in_solids = absent);

  /// The least and the largest of each scalar in turn.
  std::vector<double> extrema(const std::vector<std::string>& names);
  /// For output in which each rank deals with its own cells.
  CellReader reader(const std::vector<std::string>& names, const Box& box);
  CellReader population_reader();

 private:
  Values scalars_of(const std::vector<std::string>& names) const;
  Values stored_populations() const;
  const Routine& routine_for(const Values& results);
  /// With the state that users see, or with each cell's mean.
  CellReader reader_of(const Values& results, const Box& box, bool of_means = false);
  /// Of this rank's cells.
  std::vector<Summary> summaries(const Values& results, bool of_means);
  Outflows& outflows() { return outflows_ ? *outflows_ : outflows_.emplace(domain_, rules_); }

  const Subdomain& domain_;
  const std::vector<LinkRule>& rules_;
  std::map<std::vector<int>, Routine> routines_;  // by the nodes of their results
  std::optional<Outflows> outflows_;
};

}  // namespace fluxlb::detail
