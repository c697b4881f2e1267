// The lattice and the scheme's numbers as graph values, for the passes that build a cell's update.
#pragma once

#include <fluxlb/dsl/detail/graph/algebra.hpp>
#include <fluxlb/dsl/detail/model/directions.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {

/// What is fixed about a scheme when its program is derived.
struct Variant {
  Scheme scheme = Scheme::corrected;
  /// Adds Op::forcing to the source.
  bool forced = false;
  /// False leaves R out. That does not converge; a test shows it.
  bool coupled = true;
  /// False leaves out the sensor and the limiter, which are of second order in a disturbance.
  bool damped = true;
  /// The steps of Newton's method for the closures. With none, they stay as Op::closure.
  int iterations = 2;
  /// False leaves a source with a coefficient's slope in the cell, as formats 1 and 2 did.
  bool levelled = true;
  /// Cells have the widths Op::width, as they always do in a curved geometry.
  bool stretched = false;
  /// Reads c^2 and the presence of r from the settings, so that one program serves both
  /// `corrected` and `bgk`.
  bool open = false;
};

/// Added to a divisor that may be zero. Its reciprocal is a float.
inline constexpr double negligible = 1e-36;

struct Lattice {
  Value dt, dx;     // dx is the least width of a cell
  Value lambda;     // dt / dx
  Value c2;         // the mean of the weights
  Value corrected;  // 1 or 0
  // By scalar.
  Values tau, tau_even;
  Values even_lag;  // the steps by which P lags its equilibrium in a smooth flow
  Values forcing;
  Values state_shift;
  // By scalar and axis.
  Values weights;  // P over Q, in equilibrium
  Values flux_shift;

  // By axis.
  Values width;    // h
  Values stretch;  // h / dx
  /// What P counts for in a cell's sum: dx times the mean area of the two faces, over the volume.
  Values moving;

  /// The same for half the difference of the areas along the last axis, which is then the radius.
  Value tilt;
  Geometry geometry = Geometry::cartesian;

  constexpr Value weight(int i, int axis) const { return weights[i * width.size() + axis]; }
  /// The share of a scalar that moves, in equilibrium.
  constexpr Value moving_weight(int i) const {
    Value sum = dx.graph->zero();
    for (int a = 0; a < std::ssize(width); ++a) sum += moving[a] * weight(i, a);
    return sum;
  }

  constexpr bool has_cubes() const { return width[0].id == dx.id; }
  /// 1 if Q holds half of a source with gradients. It must near an axis, where the hoop is large.
  constexpr Value holds_all_sources() const {
    return is_curved(geometry) ? dx.graph->one() : corrected;
  }
  constexpr bool is_radial(int axis) const {
    return is_curved(geometry) && axis == radial_axis(geometry);
  }

  /// What a population counts for that crosses the face on one side.
  constexpr Value crossing(int side) const {
    const Value mean = moving[axis_of(side)];
    return is_radial(axis_of(side)) ? mean + sign_of(side) * tilt : mean;
  }

  /// From the cell's centre to the next one's.
  constexpr Value link_length(int side) const {
    if (has_cubes()) return dx;
    return 0.5 * (width[axis_of(side)] + dx.graph->leaf(Op::width, axis_of(side), sign_of(side)));
  }

  /// The equilibrium that a stored moving population is short of.
  constexpr Value shift(int i, int q) const {
    const std::size_t d = flux_shift.size() / state_shift.size();
    return 0.5 *
           (weight(i, axis_of(q)) * state_shift[i] + sign_of(q) * flux_shift[i * d + axis_of(q)]);
  }
};

constexpr void measure_cell(Lattice& lattice, const Model& model, bool stretched) {
  Graph& graph = *lattice.dx.graph;
  const int d = model.dimensions;
  lattice.geometry = model.geometry;
  lattice.width = Values(d, lattice.dx);
  lattice.stretch = lattice.moving = Values(d, graph.one());
  lattice.tilt = graph.zero();
  if (!stretched && !is_curved(model.geometry)) return;
  for (int a = 0; a < d; ++a) {
    lattice.width[a] = graph.leaf(Op::width, a);
    lattice.stretch[a] = lattice.width[a] / lattice.dx;
    lattice.moving[a] = reciprocal(lattice.stretch[a]);
  }
  if (is_curved(model.geometry)) {
    const Value curvature = curvature_of(graph, model);
    lattice.tilt = (0.5 * round_axes(model.geometry)) * lattice.dx * curvature;
    if (model.geometry == Geometry::spherical) {
      const Value ratio = lattice.width[0] * curvature;
      const Value volume = 1 + ratio * ratio / 12;
      lattice.moving[0] = lattice.moving[0] * (1 + ratio * ratio / 4) / volume;
      lattice.tilt = lattice.tilt / volume;
    }
  }
}

constexpr Lattice lattice_of(Graph& graph, const Model& model, const Variant& variant) {
  const auto get = [&](int label) { return graph.leaf(Op::setting, label); };
  const bool open = variant.open && model.carried.empty();
  Lattice lattice;
  lattice.dt = get(setting::step);
  lattice.dx = get(setting::spacing);
  lattice.lambda = lattice.dt / lattice.dx;
  const bool is_free = model.has_free_weights && (open || variant.scheme == Scheme::corrected);
  lattice.c2 = open || is_free ? get(setting::c2)
                               : graph.constant(lattice_c2(variant.scheme, model.dimensions));
  measure_cell(lattice, model, variant.stretched);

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
      const int label = variant.stretched ? setting::weight(i, a) : alike_in_cubes(model, i, a);
      lattice.weights.push_back(is_free ? get(label) : lattice.c2);
      lattice.flux_shift.push_back(get(setting::flux_shift(i, a)));
    }
  }
  return lattice;
}

}  // namespace fluxlb::detail
