#include <fluxlb/backends/detail/boundary/wall_layer.hpp>

#include <algorithm>

#include <fluxlb/backends/detail/platform/collective.hpp>

namespace fluxlb::detail {
namespace {

/// As for the sensor. An open face damps only what moves across it.
constexpr double open_strength = 0.2;
constexpr double slip_strength = 0.5;
/// Per unit of drift. Diffusion cancels it up to a cell Peclet number of 2.5.
constexpr double drift_strength = 4;
/// Under `bgk`, how far J of a field without diffusion moves towards its flux.
constexpr double walled_damping = 0.2;

bool diffuses(const Model& model, int scalar) {
  Kinds uses = 0;
  for (int a = 0; a < model.dimensions; ++a)
    uses |= model.nodes[model.flux[scalar * model.dimensions + a]].uses;
  return (uses & gradient_kinds) != 0;
}

/// Why the cells of some links are damped, on any rank. `counts` is 1 for those links, else 0.
Layer layer_of(const Links& links, const std::vector<double>& counts, Scheme scheme) {
  constexpr std::array labels{Links::open_x,   Links::open_y,   Links::open_z,
                              Links::slipping, Links::stopping, Links::walled};
  std::array<double, labels.size()> found{};
  for (std::size_t k = 0; k < labels.size(); ++k) {
    for (std::size_t l = 0; l < counts.size(); ++l)
      found[k] += counts[l] * links.inputs[labels[k]][l];
  }
  max_over_ranks(found);
  return {{found[0] > 0, found[1] > 0, found[2] > 0},
          found[3] > 0,
          found[4] > 0,
          found[5] > 0 && scheme != Scheme::corrected};
}

}  // namespace

std::vector<Layers> find_layers(const Problem& problem, const std::vector<Border>& borders,
                                const std::vector<Conditions>& conditions, const Box& own,
                                std::vector<Links>& groups) {
  std::array<bool, 7> is_open{};  // by the direction that leaves through the face
  for (std::size_t b = 0; b < borders.size(); ++b)
    is_open[borders[b].face] = conditions[b].is_open();

  std::vector<Layers> layers;
  for (Links& links : groups) {
    for (int a = 0; a < 3; ++a) {
      for (const Cell& cell : links.cells) {
        const int place = own.lower[a] + cell[a];
        const bool open = (place == 0 && is_open[downward(a)]) ||
                          (place == problem.grid.cells[a] - 1 && is_open[upward(a)]);
        links.inputs[Links::open_x + a].push_back(open ? 1 : 0);
      }
    }
    const Scheme scheme = problem.setup.scheme;
    layers.push_back({layer_of(links, std::vector(links.cells.size(), 1.0), scheme),
                      layer_of(links, links.inputs[Links::first], scheme)});
  }
  return layers;
}

Value crossing_speed(Problem& problem, int axis) {
  const Lattice lattice = lattice_of(problem.graph, problem.model, problem.variant);
  const Value speed = wave_speeds(split_flux(problem.graph, problem.model)).fastest(axis);
  return apply(Op::min, (lattice.lambda / lattice.c2) * speed, problem.graph.one());
}

Value drift_of(Problem& problem, int scalar) {
  Graph& graph = problem.graph;
  const Model& model = problem.model;
  const Values state = leaves(graph, Op::state, model.scalars());
  Substitution still = at_rest(graph, model);
  const Values flux = split_flux(graph, model).advective;
  Value drift = graph.zero();
  for (int a = 0; a < model.dimensions; ++a) {
    const Value speed =
        still(Tangent().seed(state[scalar], graph.one())(flux[scalar * model.dimensions + a]));
    if (!speed.is_zero()) drift = larger(drift, apply(Op::abs, speed));
  }
  return drift;
}

std::vector<LayerSlot> damp_layer(Problem& problem, const Layer& layer, Value acts,
                                  Values& populations) {
  Graph& graph = problem.graph;
  const Model& model = problem.model;
  const int d = model.dimensions;
  const Lattice lattice = lattice_of(graph, model, problem.variant);
  const FluxSplit split = split_flux(graph, model);
  const auto where = [&](bool any, int label) {
    return any ? acts * graph.leaf(Op::input, label) : graph.zero();
  };
  Value drift = graph.zero();
  for (int i = 0; i < model.scalars() && layer.stopping; ++i)
    drift = larger(drift, drift_of(problem, i));

  // The share of the departure from equilibrium that is taken away, by axis.
  Values taken;
  for (int a = 0; a < d; ++a) {
    const Value diffusion = resolving_diffusion(split, lattice, a);
    const auto damping = [&](int label, Value strength) {
      return where(true, label) * (1 - kept_share(strength, diffusion));
    };
    Value share =
        layer.slipping ? damping(Links::slipping, graph.constant(slip_strength)) : graph.zero();
    if (!drift.is_zero())
      share = larger(
          share, damping(Links::stopping, (drift_strength * lattice.lambda / lattice.c2) * drift));
    if (layer.open[a])
      share = larger(share, damping(Links::open_x + a, open_strength * crossing_speed(problem, a)));
    taken.push_back(share);
  }

  const Values before = populations;
  for (int i = 0; i < model.scalars(); ++i) {
    const std::span f = std::span(populations).subspan(i * model.directions(), model.directions());
    const Value walled = walled_damping * where(layer.walled && !diffuses(model, i), Links::walled);
    Value sum = f[0];
    for (int q = 1; q <= 2 * d; ++q) sum += lattice.crossing(q) * f[q];
    if (is_curved(model.geometry)) sum = graph.leaf(Op::state, i) - lattice.state_shift[i];
    if (!split.continuous.is_plain(i))
      sum = split.continuous.carried(i, sum + lattice.state_shift[i]) - lattice.state_shift[i];
    for (int a = 0, k = i * d; a < d; ++a, ++k) {
      Value& down = f[downward(a)];
      Value& up = f[upward(a)];
      // Halved, since each moment is shared by two populations.
      const Value odd = 0.5 * (walled.is_zero() ? taken[a] : larger(taken[a], walled)) *
                        (lattice.lambda * split.advective[k] - lattice.flux_shift[k] - (up - down));
      const Value even = 0.5 * taken[a] * (lattice.weights[k] * sum - (up + down));
      down += even - odd;
      up += even + odd;
      f[0] -= 2 * lattice.moving[a] * even;
      if (lattice.is_radial(a)) f[0] -= 2 * lattice.tilt * odd;
    }
  }

  std::vector<LayerSlot> changed;
  for (int k = 0; k < std::ssize(populations); ++k) {
    if (populations[k].id != before[k].id)
      changed.push_back({k / model.directions(), k % model.directions()});
  }
  return changed;
}

}  // namespace fluxlb::detail
