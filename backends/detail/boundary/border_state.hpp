// The state and the fluxes where a link meets its border.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/boundary/link.hpp>
#include <fluxlb/backends/detail/boundary/link_rule.hpp>

namespace fluxlb::detail {

class BorderState : public Link {
 public:
  /// Fills in what the `rule` says of the wall's state, and its checks.
  BorderState(Link link, Conditions asked, LinkRule& rule);

  /// Through the link's face, which on a solid is a step of a staircase.
  Value outward_flux(int i) const;
  bool stops_flow() const;
  bool is_carrier(int i) const { return is_carrier_[i]; }
  /// By scalar, lambda Phi_adv out through the link's share of a surface that no flow crosses.
  Values flux_of_wall() const;
  bool slides(int i) const;
  Value through_strip(int i, int edge) const;
  Value through_strips(int i) const;

  Conditions conditions;  // taken to the crossing
  std::vector<bool> is_held;
  bool is_free = false;  // a face that lets waves out, holds a pressure, or holds and stops nothing
  /// By scalar. A held one that has a flux too is weakly held, and this is the share that is held.
  Values firmness;
  Values on_wall;         // the rule's wall state, with what the populations add to it
  Values advective_flux;  // of that

 private:
  void move_conditions_to_wall();
  void find_wall_state();
  Value at_centre(int i, Value given) const;
  void find_misses();
  void let_waves_out();
  void release_pressure();
  void find_carriers();
  void find_wall_fluxes();
  bool holds_what_is_stopped() const;
  void solve_balances();
  void carry_along_wall();
  void hold_weakly(Given given, int scalar);

  LinkRule& rule_;
  std::vector<int> held_scalars_;  // by held condition
  std::vector<bool> is_carrier_;   // of a stopped scalar, as the momentum is of the mass
  Values open_flux_;
  std::vector<std::optional<Value>> carried_;  // as in `Strips`
};

}  // namespace fluxlb::detail
