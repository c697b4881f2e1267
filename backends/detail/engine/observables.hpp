// Reads a run: values on boxes, totals and the fluxes through its boundaries. Every function is
// collective, and gives all ranks the same answer. `Solver` documents them.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include <fluxlb/backends/detail/boundary/link_rule.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/backends/detail/subdomain/subdomain.hpp>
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

 private:
  using Visit = std::function<void(const Box& piece, std::vector<double>& values)>;
  /// What leaves by a border per unit time, through the face of a link or through a strip at `x`.
  using Outflow = std::function<void(int border, const Point& x, int scalar, double flux)>;

  void for_each_outflow(const Outflow& visit);
  Values scalars_of(const std::vector<std::string>& names) const;
  const Routine& routine_for(const Values& results);
  /// Visits this rank's cells of a box, with the state that users see, or with each cell's mean.
  void for_each_piece(const Values& results, const Box& box, const Visit& visit,
                      bool of_means = false);
  /// On a box that may reach past the grid.
  std::vector<double> state_on(const Values& scalars, const Box& box);

  const Subdomain& domain_;
  const std::vector<LinkRule>& rules_;
  std::map<std::vector<int>, Routine> routines_;  // by the nodes of their results
};

}  // namespace fluxlb::detail
