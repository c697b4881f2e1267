// What a boundary asks of each conserved scalar, once its type and its own entries are merged.
#pragma once

#include <optional>
#include <vector>

#include <fluxlb/backends/detail/geometry/links.hpp>
#include <fluxlb/backends/detail/problem/problem.hpp>

namespace fluxlb::detail {

struct Conditions {
  std::vector<Given> held;
  /// By scalar. One that has a flux is not held; one that has neither is open. If the target is a
  /// quantity, the scalar's flux makes up for what the others' would add to that.
  std::vector<std::optional<Given>> flux;
  /// Vectors have no normal component, and what is not held does not cross.
  bool slips = false;
  /// The held values make a far state, of which only the entering waves are taken.
  bool lets_waves_out = false;

  /// Whether the flow passes: no scalar is stopped.
  bool is_open() const;
  bool depend_on_state() const;
};

/// Throws InputError.
Conditions conditions_on(Problem& problem, const Border& border);

/// The state that meets `conditions`, and is `cell` in all that they leave open. `balances` are
/// further conditions, one on each scalar that has a flux, or none.
StateSolution state_on_border(Problem& problem, const Conditions& conditions, const Values& cell,
                              const std::vector<Given>& balances = {});

}  // namespace fluxlb::detail
