#include <fluxlb/backends/detail/subdomain/initialize.hpp>

#include <cmath>
#include <fluxlb/backends/detail/problem/make_grid.hpp>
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

/// Takes Op::state_gradient to be the slope beyond that of the steady path, and Op::input for the
/// slopes of the flux.
class Start {
 public:
  explicit Start(const Subdomain& domain)
      : domain_(domain),
        problem_(domain.problem),
        model_(problem_.model),
        graph_(problem_.graph),
        path_(steady_path(model_, split_flux(graph_, model_),
                          lattice_of(graph_, model_, problem_.variant))) {
    for (int k = 0;
         const Value leaf : leaves(graph_, Op::state_gradient, model_.scalars(), model_.dimensions))
      whole_slopes_.set(leaf, leaf + path_.state_slope[k++]);
  }

  Values populations() {
    const Values flux_slope = leaves(graph_, Op::input, model_.flux.size());
    const Moments moments = initial_moments(graph_, model_, problem_.variant, flux_slope);
    return whole_slopes_(domain_.as_stored(populations_of(moments, model_, problem_.variant)));
  }

  /// The declared scalars, followed by those that a baseline carries.
  Values with_carried() {
    Values scalars = leaves(graph_, Op::state, problem_.declared.scalars());
    for (const int id : model_.carried) scalars.push_back(whole_slopes_(graph_[id]));
    return scalars;
  }

  /// The lagging fields take in their derivatives.
  Values with_lagging() {
    Values scalars = leaves(graph_, Op::state, model_.scalars());
    for (int k = 0; k < model_.flux.size(); ++k) {
      const int i = k / model_.dimensions;
      if (model_.fields.symbol_of(i).lagging)
        scalars[i] -= graph_[model_.lag] * graph_.leaf(Op::input, k);
    }
    for (int i = 0; i < model_.hoop.size(); ++i) {
      if (!model_.fields.symbol_of(i).lagging) continue;
      const Value radial = flux_of_state(graph_, model_)[(i + 1) * model_.dimensions - 1];
      scalars[i] -= (round_axes(model_.geometry) * graph_[model_.lag]) *
                    curvature_of(graph_, model_) * whole_slopes_(radial);
    }
    return scalars;
  }

  /// W of the first scalars, and the flux: each by scalar and axis, for the lower link, and then
  /// for the upper one unless that is the same.
  Values continuous_on_links(int scalars) {
    Values values;
    for (int k = 0; k < scalars * model_.dimensions; ++k)
      values.push_back(graph_[model_.continuous[k / model_.dimensions]]);
    return on_links(values, path_.state);
  }
  Values flux_on_links() {
    return on_links(whole_slopes_(flux_of_state(graph_, model_)), path_.flux);
  }

  bool is_level() const { return path_.is_level; }

 private:
  Values on_links(const Values& values, const Values& changes) const {
    if (is_level()) return values;
    const int d = model_.dimensions;
    Values both;
    for (const auto side : {downward, upward}) {
      for (int k = 0; const Value x : values) {
        both.push_back(x + changes[k / d * model_.directions() + side(k % d)]);
        ++k;
      }
    }
    return both;
  }

  const Subdomain& domain_;
  Problem& problem_;
  const Model& model_;
  Graph& graph_;
  SteadyPath path_;
  Substitution whole_slopes_;
};

/// What is known of the initial data around a tile. Each derivative takes a cell off its margin.
class Tile {
 public:
  Tile(const Subdomain& domain, const Box& box, const std::vector<double>& ranges, bool is_level)
      : domain_(domain), box_(box), ranges_(ranges), sides_(is_level ? 1 : 2) {}

  Patch evaluate(const Routine& routine, int margin) const {
    const Box box = grown(box_, domain_.problem.grid.dimensions, margin);
    Patch patch{box, domain_.values(domain_.job(routine, box, inputs_on(box)))};
    domain_.solids.blank(box, patch.values, absent);
    return patch;
  }

  Inputs inputs_on(const Box& box) const {
    return [this, box](const Node& leaf, std::span<double> out) {
      if (leaf.op == Op::state)
        return copy_cells(box, scalars.box, scalars[leaf.a], box, out.data());
      const Grid& grid = domain_.problem.grid;
      const bool of_flux = leaf.op == Op::input;
      const Patch& patch = of_flux ? fluxes : continuous;
      const int k = of_flux ? leaf.a : leaf.a * grid.dimensions + leaf.b;
      const auto upper =
          static_cast<int>(std::ssize(patch.values) / patch.box.size() / 2 * (sides_ - 1));
      const int axis = k % grid.dimensions;
      double jump =
          !of_flux && leaf.a < std::ssize(ranges_) ? jump_share * ranges_[leaf.a] : HUGE_VAL;
      // There the slopes enter the cell's mean, and not only what the limiter can take back.
      if (of_flux && is_curved(grid.geometry)) jump = 0;
      LinkValues values{patch[k], patch[k + upper]};
      if (is_axis(grid, downward(axis)))
        values.parity =
            is_odd_in_radius(domain_.problem.model, k / grid.dimensions) != of_flux ? -1 : 1;
      differentiate(patch.box, values, axis, grid, box, out.data(), jump);
    };
  }

  Patch scalars;
  Patch continuous;
  Patch fluxes;

 private:
  const Subdomain& domain_;
  Box box_;
  const std::vector<double>& ranges_;
  int sides_;
};

}  // namespace

void initialize_flat(const Subdomain& domain, const Values& state) {
  const auto without_slopes = [&](const Values& xs, const Values& scalars) {
    Substitution flat;
    for (const Value leaf : leaves_of(xs, kinds(Op::state_gradient, Op::input)))
      flat.set(leaf, leaf.graph->zero());
    return flat.set(Op::state, scalars)(xs);
  };
  Start start(domain);
  const Values scalars = without_slopes(start.with_carried(), state);
  domain.for_each_job(domain.compile(without_slopes(start.populations(), scalars)),
                      interpret_into_populations);
}

void initialize(const Subdomain& domain, const Values& state, const std::vector<double>& ranges) {
  Problem& problem = domain.problem;
  const Model& model = problem.model;
  Start start(domain);
  const Values flux = start.flux_on_links();
  const Values declared = start.continuous_on_links(problem.declared.scalars());
  const auto is_uniform = [&](const Values& xs) {
    const Values resolved = problem.resolved(Substitution().set(Op::state, state)(xs));
    return leaves_of(resolved, kinds(Op::position, Op::coefficient)).empty();
  };
  if (is_uniform(declared) && is_uniform(flux)) return initialize_flat(domain, state);

  const Routine find_state = domain.compile(state);
  const Routine find_declared = domain.compile(declared);
  const Routine find_carried = domain.compile(start.with_carried());
  const Routine find_lagging = domain.compile(start.with_lagging());
  const Routine find_continuous = domain.compile(start.continuous_on_links(model.scalars()));
  const Routine find_flux = domain.compile(flux);
  const Routine find_populations = domain.compile(start.populations());
  for (const Box& box : tiles(domain.own, tile_shapes[model.dimensions - 1])) {
    Tile tile(domain, box, ranges, start.is_level());
    // A cell for the state's slope and one for the flux's; carried and lagging fields need more.
    int margin = 2 + (model.carried.empty() ? 0 : 1) + (model.lag == 0 ? 0 : 2);
    tile.scalars = tile.evaluate(find_state, margin);
    if (!model.carried.empty()) {
      tile.continuous = tile.evaluate(find_declared, margin);
      tile.scalars = tile.evaluate(find_carried, --margin);
    }
    for (;; tile.scalars = tile.evaluate(find_lagging, margin -= 2)) {
      tile.continuous = tile.evaluate(find_continuous, margin);
      tile.fluxes = tile.evaluate(find_flux, margin - 1);
      if (margin == 2) break;
    }
    interpret_into_populations(domain.job(find_populations, box, tile.inputs_on(box)));
  }
}

}  // namespace fluxlb::detail
