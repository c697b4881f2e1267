#include <fluxlb/backends/detail/boundary/wall_layer.hpp>

#include <algorithm>

#include <fluxlb/backends/detail/geometry/links.hpp>
#include <fluxlb/dsl/detail/scheme/initial_populations.hpp>

namespace fluxlb::detail {
namespace {

/// How far J moves towards the flux.
constexpr double damping = 0.2;
/// The same for J and P beside a solid that slips. Its rule reflects in a plane that is not the
/// link's, which feeds short waves; with 0.3 a box off the cells' faces is still unstable.
constexpr double slip_damping = 0.5;
/// There, a scalar with this lattice diffusivity looks after itself.
constexpr double enough_diffusion = 0.02;

bool diffuses(const Model& model, int scalar) {
  Kinds uses = 0;
  for (int a = 0; a < model.dimensions; ++a)
    uses |= model.nodes[model.flux[scalar * model.dimensions + a]].uses;
  return (uses & gradient_kinds) != 0;
}

/// How fast a scalar spreads by its own gradient, in cells squared per step.
Value lattice_diffusivity(Problem& problem, int scalar) {
  Graph& graph = problem.graph;
  const int d = problem.model.dimensions;
  const Lattice lattice = lattice_of(graph, problem.model, problem.variant);
  const Values flux = flux_of_state(graph, problem.model);
  Value sum = graph.zero();
  for (int a = 0; a < d; ++a) {
    const Value slope = graph.leaf(Op::state_gradient, scalar, a);
    sum -= Tangent().seed(slope, graph.one())(flux[scalar * d + a]);
  }
  return apply(Op::abs, sum) * (lattice.lambda / (d * lattice.dx));
}

bool has_slipping_solid(const Setup& setup) {
  return std::ranges::any_of(setup.solids, slips, &Solid::boundary);
}

}  // namespace

std::vector<LayerSlot> layer_slots(const Problem& problem) {
  const bool all = has_slipping_solid(problem.setup);
  std::vector<LayerSlot> slots;
  for (int i = 0; i < problem.model.scalars(); ++i) {
    if (!all && diffuses(problem.model, i)) continue;
    for (int q = all ? 0 : 1; q < problem.model.directions(); ++q) slots.push_back({i, q});
  }
  return slots;
}

Values damp_layer(Problem& problem, Value damped, Value slipping, Values& populations) {
  Graph& graph = problem.graph;
  const Model& model = problem.model;
  const Lattice lattice = lattice_of(graph, model, problem.variant);
  const Values flux = split_flux(graph, model).advective;
  if (!has_slipping_solid(problem.setup)) slipping = graph.zero();

  for (int i = 0; i < model.scalars(); ++i) {
    const Value lack = 1 - lattice_diffusivity(problem, i) / enough_diffusion;
    const Value beside_slip = slipping * apply(Op::max, lack, graph.zero());
    const double elsewhere = diffuses(model, i) ? 0 : damping;
    // Halved, since each moment is shared by two populations.
    const Value even_share = (0.5 * slip_damping) * beside_slip * damped;
    const Value odd_share =
        (0.5 * elsewhere + 0.5 * (slip_damping - elsewhere) * beside_slip) * damped;

    const std::span f = std::span(populations).subspan(i * model.directions(), model.directions());
    Value sum = graph.zero();
    for (const Value each : f) sum += each;
    for (int a = 0, k = i * model.dimensions; a < model.dimensions; ++a, ++k) {
      Value& down = f[downward(a)];
      Value& up = f[upward(a)];
      const Value odd =
          odd_share * (lattice.lambda * flux[k] - lattice.flux_shift[k] - (up - down));
      const Value even = even_share * (lattice.c2 * sum - (up + down));
      down += even - odd;
      up += even + odd;
      f[0] -= 2 * even;
    }
  }

  Values changed;
  for (const auto [i, q] : layer_slots(problem))
    changed.push_back(populations[i * model.directions() + q]);
  return changed;
}

}  // namespace fluxlb::detail
