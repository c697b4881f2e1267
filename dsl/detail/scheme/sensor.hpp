// Shock capturing. A cell knows the slope of the flux twice over: from its odd moments, through the
// gradient, and from its even ones. Where the solution is smooth the two agree to second order.
// Where they do not, and no physical diffusion smooths them, the cell moves towards equilibrium.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/scheme/discharges.hpp>
#include <fluxlb/dsl/detail/scheme/lattice.hpp>
#include <fluxlb/dsl/detail/scheme/wave_speeds.hpp>

namespace fluxlb::detail {

/// A scalar whose change across a cell is compared with `scale`.
struct Sensed {
  Value value;
  Value scale;
};

/// Whether the Jacobian's row depends on the state. Only such a flux can steepen a wave.
constexpr bool is_nonlinear(Value flux, int scalars) {
  const Matrix row = jacobian({flux}, leaves(*flux.graph, Op::state, scalars));
  return std::ranges::any_of(row[0], [](Value entry) { return entry.uses(kinds(Op::state)); });
}

constexpr std::vector<Sensed> declared_sensed(Graph& graph, const Model& model) {
  std::vector<Sensed> sensed;
  for (const Watched& watched : model.watched) {
    if (watched.sensed) sensed.push_back({graph[watched.node], graph[watched.scale]});
  }
  return sensed;
}

/// For a listing that names nothing: shocks form where the wave speeds vary. Their mean is compared
/// with the lattice's speed. Positive quantities stand in for their spread, which is dearer.
constexpr std::vector<Sensed> implied_sensed(const Model& model, const FluxSplit& split,
                                             const Lattice& lattice) {
  Graph& graph = *lattice.c2.graph;
  const WaveSpeeds speeds = wave_speeds(split);
  const Value speed = lattice.c2 / lattice.lambda;
  std::vector<Sensed> sensed;
  Value spread = graph.zero();
  for (int a = 0; a < model.dimensions; ++a) {
    if (speeds.mean[a].uses(kinds(Op::state))) sensed.push_back({speeds.mean[a], speed});
    spread += speeds.spread[a];
  }
  if (!spread.uses(kinds(Op::state))) return sensed;
  for (const Watched& watched : model.watched)
    sensed.push_back({graph[watched.node], graph[watched.scale]});
  if (model.watched.empty()) sensed.push_back({spread, model.dimensions * (speed * speed)});
  return sensed;
}

/// D / c^2 in lattice units, for the least diffusive of the scalars that can steepen a wave, or of
/// all if none can. A fluid's is its kinematic viscosity.
constexpr Value resolving_diffusion(const FluxSplit& split, const Lattice& lattice, int axis) {
  const int d = split.dimensions;
  const int n = static_cast<int>(split.flux.size()) / d;
  std::vector<int> steepening;
  for (int k = 0; k < n * d; ++k) {
    if (is_nonlinear(split.advective[k], n)) steepening.push_back(k);
  }
  Values diffusivities;
  for (int k = 0; k < n * d; ++k) {
    if (!steepening.empty() && std::ranges::count(steepening, k) == 0) continue;
    const Value own = own_diffusivity(split, k);
    if (own.is_zero()) return own;
    if (std::ranges::count(diffusivities, own.id, &Value::id) == 0) diffusivities.push_back(own);
  }
  Value least = diffusivities[0];
  for (const Value own : diffusivities) least = smaller(least, own);
  return (lattice.lambda / (lattice.c2 * lattice.width[axis])) * least;
}

/// What a unit of `resolving_diffusion` takes off the strength of damping.
inline constexpr double diffusion_claim = 10;

constexpr Value unclaimed(Value strength, Value diffusion) {
  if (diffusion.is_zero()) return strength;
  return apply(Op::quick_max, strength - diffusion_claim * diffusion, strength.graph->zero());
}

/// The share of its departure from equilibrium that a cell keeps, for a `strength` of damping that
/// physical `diffusion` has the first claim on. At tau = 1/2, a strength s acts like tau = (1 +
/// s)/2.
constexpr Value kept_share(Value strength, Value diffusion) {
  if (strength.is_zero() && diffusion.is_zero()) return strength.graph->one();
  return 2 / (1 + apply(Op::quick_min, unclaimed(strength, diffusion), strength.graph->one())) - 1;
}

/// The largest relative change that `mismatch`, by scalar and axis, makes in a sensed scalar.
constexpr Value roughness_of(const std::vector<Sensed>& sensed, const Values& mismatch, int d) {
  Graph& graph = *mismatch[0].graph;
  std::vector<Tangent> change(d);
  int k = 0;
  for (const Value x : mismatch) {
    change[k % d].seed(graph.leaf(Op::state, k / d), x);
    ++k;
  }
  Value roughness = graph.zero();
  Value largest = graph.zero();
  for (auto each = sensed.begin(); each != sensed.end(); ++each) {
    for (Tangent& of : change) largest = larger(largest, apply(Op::abs, of(each->value)));
    if (each + 1 != sensed.end() && each[1].scale.id == each->scale.id) continue;
    // A scale such as the depth may vanish.
    const Value scale = apply(Op::abs, each->scale);
    roughness = larger(roughness, largest / (scale.is_uniform() ? scale : scale + negligible));
    largest = graph.zero();
  }
  return roughness;
}

/// The same for the second difference of the medium. A jump in it can hold a shock that expands.
constexpr Value medium_roughness(const std::vector<Sensed>& sensed, const Lattice& lattice, int d) {
  Graph& graph = *lattice.dx.graph;
  Value roughness = graph.zero();
  for (const auto& [value, scale] : sensed) {
    const Values media = leaves_of({value}, kinds(Op::coefficient));
    for (int a = 0; a < d && !media.empty() && scale.is_uniform(); ++a) {
      Tangent bend;
      for (const Value leaf : media) {
        if (leaf.node().b == 0)
          bend.seed(leaf, graph.leaf(Op::coefficient, leaf.node().a, raised(raised(0, a), a)));
      }
      if (!bend(value).is_zero())
        roughness = larger(
            roughness, (lattice.width[a] * lattice.width[a] / scale) * apply(Op::abs, bend(value)));
    }
  }
  return roughness;
}

struct Sensing {
  Values strengths;    // of damping, by axis and past what diffusion claims; in terms of Op::state
  bool rests = false;  // diffusion makes them zero in a resolved flow
};

constexpr Sensing sense(const Model& model, const FluxSplit& split, const Lattice& lattice,
                        const Values& mismatch) {
  Graph& graph = *lattice.c2.graph;
  // Less lets shocks ring, and more smears contacts. Without regularisation, all falls to it.
  Value gain = 6 * lattice.corrected + 14 * (1 - lattice.corrected);
  std::vector<Sensed> sensed = declared_sensed(graph, model);
  Value of_medium = graph.zero();
  if (sensed.empty() && !lattice.corrected.is_zero()) {
    sensed = implied_sensed(model, split, lattice);
    of_medium = medium_roughness(sensed, lattice, model.dimensions);
    gain = 6 * lattice.corrected;
  }
  if (sensed.empty()) return {Values(model.dimensions, graph.zero())};
  const std::vector<Discharge> flows = discharges(model, split);
  for (const Discharge& flow : flows) sensed.push_back({flow.scalar, flow.depth / lattice.lambda});
  gain = gain * graph.leaf(Op::setting, setting::capturing);
  const int d = model.dimensions;
  if (lattice.has_cubes()) {
    const Value strength = gain * (roughness_of(sensed, mismatch, d) + of_medium);
    const Value diffusion = resolving_diffusion(split, lattice, 0);
    return {Values(d, unclaimed(strength, diffusion)), !diffusion.is_zero()};
  }
  // Diffusion may resolve a layer across a thin cell, and not a front along it. Neither may then
  // be damped for the other.
  Values claims;
  for (int a = 0; a < d; ++a)
    claims.push_back(diffusion_claim * resolving_diffusion(split, lattice, a));
  Values strengths(d, graph.zero());
  for (int b = 0; b < d; ++b) {
    Values along(mismatch.size(), graph.zero());
    for (std::size_t k = b; k < along.size(); k += d) along[k] = mismatch[k];
    const Value strength = gain * (roughness_of(sensed, along, d) + of_medium);
    for (int a = 0; a < d; ++a)
      strengths[a] = apply(Op::quick_max, strengths[a], strength - larger(claims[a], claims[b]));
  }
  return {strengths, !claims[0].is_zero()};
}

}  // namespace fluxlb::detail
