#include <fluxlb/backends/detail/subdomain/initialize.hpp>

#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/dsl/detail/scheme/initial_populations.hpp>

namespace fluxlb::detail {
namespace {

constexpr double jump_share = 0.1;
constexpr Cell tile_shapes[] = {{1 << 15, 1, 1}, {250, 128, 1}, {58, 26, 26}};

/// Several scalars on one box.
struct Patch {
  Box box;
  std::vector<double> values;

  const double* operator[](int k) const { return values.data() + k * box.size(); }
};

/// In terms of Op::state, Op::state_gradient and, as Op::input, the slopes of the flux.
Values starting_populations(const Subdomain& domain) {
  Problem& problem = domain.problem;
  const Values flux_slope = leaves(problem.graph, Op::input, problem.model.flux.size());
  const Moments moments =
      initial_moments(problem.graph, problem.model, problem.variant, flux_slope);
  return domain.as_stored(populations_of(
      moments, problem.model, lattice_of(problem.graph, problem.model, problem.variant)));
}

/// The declared scalars, followed by those that a baseline carries.
Values all_scalars(Problem& problem) {
  Values scalars = leaves(problem.graph, Op::state, problem.declared.scalars());
  for (const int id : problem.model.carried) scalars.push_back(problem.graph[id]);
  return scalars;
}

}  // namespace

void initialize_flat(const Subdomain& domain, const Values& state) {
  const auto without_slopes = [&](const Values& xs, const Values& scalars) {
    Substitution flat;
    for (const Value leaf : leaves_of(xs, kinds(Op::state_gradient, Op::input)))
      flat.set(leaf, leaf.graph->zero());
    return flat.set(Op::state, scalars)(xs);
  };
  const Values scalars = without_slopes(all_scalars(domain.problem), state);
  domain.for_each_job(domain.compile(without_slopes(starting_populations(domain), scalars)),
                      interpret_into_populations);
}

void initialize(const Subdomain& domain, const Values& state, const std::vector<double>& ranges) {
  Problem& problem = domain.problem;
  const int d = problem.model.dimensions;
  const Values flux = flux_of_state(problem.graph, problem.model);
  const Values whole_flux = problem.resolved(Substitution().set(Op::state, state)(flux));
  const bool is_uniform = std::ranges::all_of(problem.resolved(state), &Value::is_uniform) &&
                          leaves_of(whole_flux, kinds(Op::position, Op::coefficient)).empty();
  if (is_uniform) return initialize_flat(domain, state);

  const Routine find_state = domain.compile(state);
  const Routine find_carried = domain.compile(all_scalars(problem));
  const Routine find_flux = domain.compile(flux);
  const Routine find_populations = domain.compile(starting_populations(domain));
  const bool carries = !problem.model.carried.empty();

  for (const Box& tile : tiles(domain.own, tile_shapes[d - 1])) {
    Patch scalars;
    Patch fluxes;
    const auto inputs_on = [&](const Box& box) -> Inputs {
      return [&, box](const Node& leaf, std::span<double> out) {
        const double dx = problem.grid.spacing;
        if (leaf.op == Op::state)
          return copy_cells(box, scalars.box, scalars[leaf.a], box, out.data());
        if (leaf.op == Op::input)
          return differentiate(fluxes.box, fluxes[leaf.a], leaf.a % d, dx, box, out.data());
        const double jump = leaf.a < std::ssize(ranges) ? jump_share * ranges[leaf.a]
                                                        : std::numeric_limits<double>::infinity();
        differentiate(scalars.box, scalars[leaf.a], leaf.b, dx, box, out.data(), jump);
      };
    };
    const auto evaluate_on = [&](const Routine& routine, int margin) {
      const Box box = grown(tile, d, margin);
      Patch patch{box, domain.values(routine, box, inputs_on(box))};
      domain.solids.blank(box, patch.values, absent);
      return patch;
    };
    scalars = evaluate_on(find_state, carries ? 3 : 2);
    if (carries) scalars = evaluate_on(find_carried, 2);
    fluxes = evaluate_on(find_flux, 1);
    interpret_into_populations(domain.job(find_populations, tile, inputs_on(tile)).job);
  }
}

}  // namespace fluxlb::detail
