// A source that holds the slope of a coefficient, such as that of a lake's bed, acts on the links
// between cells and not in them. Populations are taken from a link to the cell's centre, and back,
// along the path on which that source balances the flux. A state at rest then looks uniform to
// the collision, and stays as it is to round-off, whatever the coefficient's shape.
#pragma once

#include <algorithm>

#include <fluxlb/dsl/detail/scheme/flux_split.hpp>

namespace fluxlb::detail {

/// The first derivatives in space of the coefficients that `xs` hold.
constexpr Values coefficient_slopes(const Values& xs) {
  Values slopes;
  if (std::ranges::none_of(xs, [](Value x) { return x.uses(kinds(Op::coefficient)); }))
    return slopes;
  const Values all = leaves_of(xs, kinds(Op::coefficient));
  for (const Value leaf : all) {
    const int label = leaf.node().b;
    if (label == raised(0, 0) || label == raised(0, 1) || label == raised(0, 2))
      slopes.push_back(leaf);
  }
  return slopes;
}

/// In terms of Op::state. Lists by scalar and direction have nothing for the resting one.
struct SteadyPath {
  bool is_level = true;  // nothing changes along it
  int directions = 0;
  Values source;                               // by scalar: what is left to the cell
  std::array<bool, max_scalars> keeps_sign{};  // by scalar

  // By scalar and direction: what changes from the centre to the link.
  Values state;
  Values flux;   // Phi along the link's axis
  Values still;  // the population at the centre, if the cell were at rest
  /// By direction: the share of the motion that goes through the link. It is 1 unless the link is
  /// so nearly dry that the flow there would outrun the cell's waves.
  Values passes;
  Value driest;  // the least depth on a link over the cell's; none if nothing runs dry

  // By scalar and axis.
  Values state_slope;
  Values flux_slope;

  /// What is stored of a population that crosses the link on `side` in direction `q`, if the
  /// collision knows it as `inner`, less `shift`. A link that lies dry takes nothing from a cell.
  constexpr Value offset(const Lattice& lattice, int i, int side, int q, Value inner,
                         Value shift) const {
    const int k = i * directions + side;
    const Value own = 0.5 * (lattice.weight(i, axis_of(side)) * state[k] +
                             (sign_of(q) * lattice.lambda) * flux[k]);
    if (!keeps_sign[i] || inner.graph == nullptr) return own;
    return apply(Op::quick_max, own, apply(Op::quick_min, -(inner + shift), own.graph->zero()));
  }

  /// What the rest population gives up for such an offset of the one that leaves on `side`.
  constexpr Value paid_for(const Lattice& lattice, int i, int side, Value leaving) const {
    return lattice.crossing(side) * (keeps_sign[i] ? leaving
                                                   : (0.5 * lattice.weight(i, axis_of(side))) *
                                                         state[i * directions + side]);
  }

  /// `offset` before a collision, for all of a scalar's directions.
  constexpr Values arriving(const Lattice& lattice, int i) const {
    Values offsets{lattice.c2.graph->zero()};
    for (int q = 1; q < directions; ++q) {
      offsets.push_back(offset(lattice, i, opposite(q), q, {}, {}));
      offsets[0] -=
          lattice.crossing(q) * ((0.5 * lattice.weight(i, axis_of(q))) * state[i * directions + q]);
    }
    return offsets;
  }
};

class PathFinder {
 public:
  constexpr PathFinder(const Model& model, const FluxSplit& split, const Lattice& lattice,
                       bool levelled)
      : graph_(*lattice.dx.graph),
        model_(model),
        split_(split),
        lattice_(lattice),

        d_(model.dimensions) {
    const int n = model.scalars();
    path.directions = model.directions();
    path.source = values_of(graph_, model.source);

    path.state = path.flux = path.still = Values(n * path.directions, graph_.zero());
    path.passes = Values(path.directions, graph_.one());
    path.state_slope = path.flux_slope = Values(n * d_, graph_.zero());
    slopes_ = coefficient_slopes(path.source);
    if (slopes_.empty() || !levelled) return;

    for (const Value slope : slopes_) flat_.set(slope, graph_.zero());
    pushes_ = jacobian(path.source, slopes_);
    const auto is_pushed = [&](int i, Substitution& at) {
      return std::ranges::any_of(pushes_[i], [&](Value push) { return !at(push).is_zero(); });
    };
    // At rest, what the slopes push is zero. That leaves out an energy, which only motion feeds.
    Substitution as_is;
    Substitution all_still = at_rest(graph_, model);
    for (int i = 0; i < n; ++i) {
      if (is_pushed(i, as_is)) all_still.set(graph_.leaf(Op::state, i), graph_.zero());
    }
    rest_ = at_rest(graph_, model);
    for (int i = 0; i < n; ++i) {
      if (is_pushed(i, all_still)) rest_.set(graph_.leaf(Op::state, i), graph_.zero());
    }
    for (int i = 0; i < n; ++i) {
      if (is_pushed(i, all_still) && is_balanced(i)) follow(i);
    }
    for (const Watched& watched : model.watched) {
      if (!path.is_level && watched.sign == Sign::positive) keep_level(graph_[watched.node]);
    }
  }

  SteadyPath path;

 private:
  static constexpr int axis_of_slope(Value slope) {
    return slope.node().b / 4 - slope.node().b / 16 * 2;
  }

  /// The scalars in a flux at rest.
  constexpr Values pushers(int i, int a) {
    return leaves_of({rest_(split_.advective[i * d_ + a])}, kinds(Op::state));
  }

  /// Whether the source is linear in the slopes, and one scalar's pressure can hold each.
  constexpr bool is_balanced(int i) {
    for (std::size_t s = 0; s < slopes_.size(); ++s) {
      const Value push = pushes_[i][s];
      if (push.is_zero()) continue;
      if (flat_(push).id != push.id || pushers(i, axis_of_slope(slopes_[s])).size() != 1)
        return false;
    }
    return true;
  }

  /// A coefficient's change to the next cell, given its slope along that axis.
  constexpr Value rise(Value slope, int q) {
    const Node n = slope.node();
    const Value curvature = graph_.leaf(Op::coefficient, n.a, raised(n.b, axis_of(q)));
    const Value length = lattice_.link_length(q);
    return (sign_of(q) * length) * slope + (0.5 * length * length) * curvature;
  }

  constexpr void follow(int i) {
    path.is_level = false;
    path.source[i] = flat_(path.source[i]);
    for (std::size_t s = 0; s < slopes_.size(); ++s) {
      Value& push = pushes_[i][s];
      path.source[i] += (push - rest_(push)) * slopes_[s];
      push = rest_(push);
    }
    for (int q = 1; q < path.directions; ++q) {
      const int a = axis_of(q);
      Value flux_change = graph_.zero();  // all the way to the next cell
      for (std::size_t s = 0; s < slopes_.size(); ++s) {
        if (axis_of_slope(slopes_[s]) == a) flux_change += pushes_[i][s] * rise(slopes_[s], q);
      }
      if (flux_change.is_zero()) continue;
      const Value pressure = rest_(split_.advective[i * d_ + a]);
      const Value pusher = pushers(i, a)[0];
      const int j = pusher.node().a;
      path.still[i * path.directions + q] = (0.5 * sign_of(q) * lattice_.lambda) * pressure;
      add_flux_change(i, q, flux_change, flux_change);
      if (!split_.continuous.is_plain(j) || !path.state[j * path.directions + q].is_zero())
        continue;
      const Value stiffness = Tangent().seed(pusher, graph_.one())(pressure);
      const Value rest = flux_change - with_medium(q)(pressure);
      if (may_run_dry(pusher)) {
        follow_to_shore(i, q, pusher, rest, stiffness);
        continue;
      }
      const Value change = rest / (stiffness + negligible);
      add_state_change(j, q, 0.5 * change, change);
    }
  }

  /// A density per open area, which nothing pushes, stays as it is along the path.
  constexpr void keep_level(Value quantity) {
    const Values scalars = leaves_of({quantity}, kinds(Op::state));
    if (scalars.size() != 1 || !split_.continuous.is_plain(scalars[0].node().a)) return;
    const int j = scalars[0].node().a;
    for (int q = 1; q < path.directions; ++q) {
      if (!path.state[j * path.directions + q].is_zero()) continue;
      const Value change =
          -with_medium(q)(quantity) / Tangent().seed(scalars[0], graph_.one())(quantity);
      add_state_change(j, q, 0.5 * change, change);
    }
  }

  /// The change that the coefficients alone make, up to the next cell.
  constexpr Tangent with_medium(int q) {
    Tangent tangent;
    for (const Value slope : slopes_) {
      if (axis_of_slope(slope) == axis_of(q))
        tangent.seed(graph_.leaf(Op::coefficient, slope.node().a), rise(slope, q));
    }
    return tangent;
  }

  constexpr bool may_run_dry(Value scalar) const {
    return std::ranges::any_of(model_.watched, [&](const Watched& watched) {
      return watched.node == scalar.id && watched.sign == Sign::non_negative;
    });
  }

  // `known` is the change to the next cell that the collision takes into account.
  constexpr void add_flux_change(int i, int q, Value to_next_cell, Value known) {
    path.flux[i * path.directions + q] += 0.5 * to_next_cell;
    path.flux_slope[i * d_ + axis_of(q)] += (0.5 * sign_of(q) / lattice_.width[axis_of(q)]) * known;
  }

  constexpr void add_state_change(int j, int q, Value to_link, Value known) {
    path.state[j * path.directions + q] = to_link;
    path.state_slope[j * d_ + axis_of(q)] +=
        (0.5 * sign_of(q) / lattice_.width[axis_of(q)]) * known;
  }

  /// A depth meets its neighbour where there is less of it, and all that a thin film knows of the
  /// slope vanishes with it.
  constexpr void follow_to_shore(int i, int q, Value scalar, Value flux_change, Value stiffness) {
    const int j = scalar.node().a;
    const Value depth = apply(Op::quick_max, scalar, graph_.constant(1e-18));
    Substitution damp;  // round-off must not decide the ratio of two things that vanish
    damp.set(scalar, depth);
    const Value whole = damp(flux_change) / (damp(stiffness) + negligible);
    const Value change = apply(Op::quick_max, whole, -depth);
    const Value known = apply(Op::quick_min, change, depth);
    const Value to_link = apply(Op::quick_min, change, graph_.zero());
    add_flux_change(i, q, stiffness * (change - whole), stiffness * (known - whole));
    add_state_change(j, q, to_link, known);
    path.keeps_sign[j] = true;
    path.still[j * path.directions + q] = (0.5 * lattice_.weight(j, axis_of(q))) * scalar;

    const Value critical = depth * apply(Op::sqrt, apply(Op::abs, damp(stiffness)));
    Value discharge = 1e-3 * critical + negligible;
    for (int a = 0; a < d_; ++a) discharge += apply(Op::abs, split_.advective[j * d_ + a]);
    const Value wet = apply(Op::quick_max, 1 + to_link / depth, graph_.zero());
    const Value room =
        apply(Op::quick_max, apply(Op::sqrt, wet) * critical / discharge, graph_.one());
    path.passes[q] =
        apply(Op::quick_min, apply(Op::quick_max, wet * room, 5 * wet - 3), graph_.one());
    path.driest = path.driest.graph == nullptr ? wet : smaller(path.driest, wet);
  }

  Graph& graph_;
  const Model& model_;
  const FluxSplit& split_;
  const Lattice& lattice_;

  int d_;
  Values slopes_;
  Matrix pushes_;  // the source's derivative by each slope
  Substitution flat_;
  Substitution rest_;
};

constexpr SteadyPath steady_path(const Model& model, const FluxSplit& split, const Lattice& lattice,
                                 bool levelled = true) {
  const PathFinder finder(model, split, lattice, levelled);
  return finder.path;
}

}  // namespace fluxlb::detail
