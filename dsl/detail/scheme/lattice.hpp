// The lattice and the scheme's numbers as graph values, for the passes that build a cell's update.
#pragma once

#include <fluxlb/dsl/detail/graph/algebra.hpp>
#include <fluxlb/dsl/detail/model/directions.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {

/// What is fixed about a scheme when its program is derived.
struct Variant {
  Scheme scheme = Scheme::corrected;
  /// Adds Op::forcing to the source, and reads c^2 and the presence of r from the settings, so
  /// that one program verifies both `corrected` and `bgk`.
  bool forced = false;
  /// False leaves R out. That does not converge; a test shows it.
  bool coupled = true;
  /// False leaves out the sensor and the limiter, which are of second order in a disturbance.
  bool damped = true;
  /// The steps of Newton's method for the closures. With none, they stay as Op::closure.
  int iterations = 2;
  /// False leaves a source with a coefficient's slope in the cell, as formats 1 and 2 did.
  bool levelled = true;
};

/// Added to a divisor that may be zero. Its reciprocal is a float.
inline constexpr double negligible = 1e-36;

struct Lattice {
  Value dt, dx;
  Value lambda;     // dt / dx
  Value c2, w0;     // the weights are c^2 / 2, and w0 at rest
  Value corrected;  // 1 or 0
  // By scalar.
  Values tau, tau_even;
  Values even_lag;  // the steps by which P lags its equilibrium in a smooth flow
  Values forcing;
  Values state_shift;
  // By scalar and axis.
  Values flux_shift;

  /// The equilibrium that a stored moving population is short of.
  constexpr Value shift(int i, int q) const {
    const std::size_t d = flux_shift.size() / state_shift.size();
    return 0.5 * (c2 * state_shift[i] + sign_of(q) * flux_shift[i * d + axis_of(q)]);
  }
};

constexpr Lattice lattice_of(Graph& graph, const Model& model, const Variant& variant) {
  const auto get = [&](int label) { return graph.leaf(Op::setting, label); };
  const bool open = variant.forced && model.carried.empty();
  Lattice lattice;
  lattice.dt = get(setting::step);
  lattice.dx = get(setting::spacing);
  lattice.lambda = lattice.dt / lattice.dx;
  lattice.c2 =
      open ? get(setting::c2) : graph.constant(lattice_c2(variant.scheme, model.dimensions));
  lattice.w0 = 1 - model.dimensions * lattice.c2;
  lattice.corrected =
      open ? get(setting::corrected) : graph.constant(variant.scheme == Scheme::corrected ? 1 : 0);
  for (int i = 0; i < model.scalars(); ++i) {
    const bool forced = variant.forced && i < model.declared_scalars();
    lattice.tau.push_back(get(setting::tau(model.fields.owner(i))));
    lattice.tau_even.push_back(get(setting::tau_even(model.fields.owner(i))));
    lattice.even_lag.push_back(0.5 * lattice.corrected +
                               (1 - lattice.corrected) * lattice.tau_even[i]);
    lattice.forcing.push_back(forced ? graph.leaf(Op::forcing, i) : graph.zero());
    lattice.state_shift.push_back(get(setting::state_shift(i)));
    for (int a = 0; a < model.dimensions; ++a) {
      lattice.flux_shift.push_back(get(setting::flux_shift(i, a)));
    }
  }
  return lattice;
}

}  // namespace fluxlb::detail
