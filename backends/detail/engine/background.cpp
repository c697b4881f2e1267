#include <fluxlb/backends/detail/engine/background.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include <fmt/format.h>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/backends/detail/subdomain/link_job.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/scheme/initial_populations.hpp>
#include <fluxlb/dsl/detail/scheme/manufactured.hpp>

namespace fluxlb::detail {
namespace {

/// Of the terms that must cancel.
constexpr double allowed_imbalance = 1e-9;
constexpr double flux_round_off = 1e-13;

/// The most of its range by which a scalar may change from cell to cell, if the flow is going to
/// move. A sharper layer would leave its imprint where it once was.
constexpr double steepest_step = 0.1;

class Candidate {
 public:
  Candidate(Subdomain& domain, const std::vector<LinkRule>& rules, const Values& state)
      : domain_(domain),
        problem_(domain.problem),
        graph_(problem_.graph),
        rules_(rules),
        state_(problem_.analytic(state)) {
    in_cell_ = at(state_, [](Value x) { return x; });
    flux_ = problem_.analytic(in_cell_(flux_of_state(graph_, problem_.model)));
  }

  /// Why it is no steady state; empty if it is one.
  std::string objection() {
    const Model& model = problem_.model;
    const int d = model.dimensions;
    const Values residual = problem_.analytic(steady_residual(model, state_));
    if (problem_.varies_in_time(residual) || problem_.varies_in_time(state_))
      return "it, or the laws, change in time";
    if (!leaves_of(residual, kinds(Op::coefficient)).empty())
      return "its balance holds a coefficient that is no formula";

    const std::vector<double> misses = largest(residual);
    const std::vector<double> sources = largest(source());
    const std::vector<double> fluxes = largest(flux_);
    const std::vector<double> jumps = largest(flux_jumps());
    const std::vector<std::string> names = scalar_names(model.fields, model.components);
    for (int k = 0; k < model.flux.size(); ++k) {
      const int i = k / d;
      const double rounding =
          flux_round_off * *std::max_element(&fluxes[i * d], &fluxes[i * d] + d);
      if (!(misses[i] <= allowed_imbalance * sources[i] + rounding / problem_.grid.spacing))
        return fmt::format("{} would change at a rate of up to {:.3g}", names[i], misses[i]);
      if (!(jumps[k] <= rounding))
        return fmt::format("the flux of {} jumps by up to {:.3g} along {}", names[i], jumps[k],
                           "xyz"[k % d]);
    }
    return border_objection();
  }

  /// Whether a source is at work, and only on scalars that are zero, as a force is on momentum.
  bool is_held_at_rest() {
    const std::vector<double> sources = largest(source());
    const std::vector<double> values = largest(state_);
    bool is_pushed = false;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (sources[i] != 0 && values[i] != 0) return false;
      is_pushed = is_pushed || sources[i] != 0;
    }
    return is_pushed;
  }

  bool is_resolved() {
    const std::vector<Extremes> ranges = extremes(state_, nullptr);
    for (int a = 0; a < problem_.grid.dimensions; ++a) {
      Values steps;
      for (const Value q : state_) steps.push_back(to_next_cell(a, in_next_cell(a, q) - q));
      for (int i = 0; const double step : largest(steps)) {
        const Extremes& range = ranges[i++];
        if (step > steepest_step * (range.high - range.low)) return false;
      }
    }
    return true;
  }

 private:
  /// Puts in the state and its gradient, each `moved`.
  template <class Move>
  Substitution at(const Values& state, const Move& moved) const {
    const Values gradient = problem_.analytic(problem_.gradient_of(state));
    const Values slopes =
        leaves(graph_, Op::state_gradient, problem_.model.scalars(), problem_.model.dimensions);
    Substitution there;
    for (int i = 0; const Value q : state) there.set(graph_.leaf(Op::state, i++), moved(q));
    for (int k = 0; const Value slope : slopes) there.set(slope, moved(gradient[k++]));
    return there;
  }

  Values source() { return problem_.analytic(in_cell_(values_of(graph_, problem_.model.source))); }

  Value in_next_cell(int axis, Value x) const {
    return Substitution().set(graph_.leaf(Op::position, axis),
                              graph_.leaf(Op::position, axis, 1))(x);
  }
  /// Zero where there is none.
  Value to_next_cell(int axis, Value x) const {
    if (problem_.grid.periodic[axis]) return x;
    const Value here = graph_.leaf(Op::position, axis);
    return select(apply(Op::less, here, in_next_cell(axis, here)), x, graph_.zero());
  }

  /// By how much each flux changes to the next cell, beyond what its slopes at both ends explain.
  Values flux_jumps() const {
    const Lattice lattice = lattice_of(graph_, problem_.model, problem_.variant);
    const auto size = [](Value x) { return apply(Op::abs, x); };
    Values jumps;
    for (int k = 0; const Value flux : flux_) {
      const int a = k++ % problem_.grid.dimensions;
      const Value slope = along_axis(graph_, a, {})(flux);
      const Value here = lattice.link_length(upward(a)) * slope;
      const Value next = lattice.link_length(upward(a)) * in_next_cell(a, slope);
      const Value unexplained = size(in_next_cell(a, flux) - flux - 0.5 * (here + next)) -
                                0.5 * size(here - next) - 0.01 * size(here + next);
      jumps.push_back(to_next_cell(a, apply(Op::max, unexplained, graph_.zero())));
    }
    return jumps;
  }

  std::string border_objection() const {
    for (int g = 0; const Links& links : domain_.links) {
      const LinkRule& rule = rules_[g++];
      Substitution to_crossing;
      to_crossing.set(graph_.leaf(Op::position, axis_of(links.direction)), rule.crossing);
      const Values misses = at(state_, [&](Value x) { return to_crossing(x); })(rule.misses);
      if (misses.empty() || std::ranges::max(largest(misses, &links)) <= allowed_imbalance)
        continue;
      return fmt::format("it does not meet the conditions of {}",
                         domain_.borders[links.border].key);
    }
    return "";
  }

  std::vector<Extremes> extremes(const Values& xs, const Links* links) const {
    std::vector<Extremes> all;
    together([&] {
      const Routine routine = domain_.compile(xs);
      auto reduction = domain_.reduction<Extremes>(routine.size());
      if (links != nullptr) {
        reduction.include(LinkJob(domain_, *links, routine).job());
      } else {
        domain_.for_each_job(routine, [&](const Job& job) { reduction.include(job); });
      }
      all = reduction.tallies();
    });
    std::vector<double> ends;
    for (const Extremes& each : all) ends.insert(ends.end(), {-each.low, each.high});
    max_over_ranks(ends);
    for (std::size_t k = 0; k < all.size(); ++k) all[k] = {-ends[2 * k], ends[2 * k + 1], 0, 0};
    return all;
  }

  /// In magnitude; infinite for what is not finite.
  std::vector<double> largest(const Values& xs, const Links* links = nullptr) const {
    std::vector<double> sizes;
    for (const Extremes& each : extremes(xs, links))
      sizes.push_back(std::max({-each.low, each.high, 0.0}));
    return sizes;
  }

  Subdomain& domain_;
  Problem& problem_;
  Graph& graph_;
  const std::vector<LinkRule>& rules_;
  Values state_;
  Substitution in_cell_;
  Values flux_;
};

bool holds_host_code(const Formulas& formulas) {
  return std::ranges::any_of(formulas, [](const auto& entry) {
    return std::ranges::any_of(entry.second,
                               [](const Formula& formula) { return formula.sampler() != nullptr; });
  });
}

bool has_source(Problem& problem) {
  Values numbers;
  for (const double value : problem.parameters) numbers.push_back(problem.graph.constant(value));
  const Values source = problem.analytic(values_of(problem.graph, problem.model.source));
  return !std::ranges::all_of(Substitution().set(Op::parameter, numbers)(source), &Value::is_zero);
}

/// Whether the initial data are worth a look. A lake has its steady path, and may fall dry.
bool may_be_balanced(Problem& problem) {
  const Model& model = problem.model;
  const bool is_lake = !problem.cell.is_level &&
                       std::ranges::count(model.watched, Sign::non_negative, &Watched::sign) != 0;
  return !is_lake && model.lag == 0 && !holds_host_code(problem.setup.initial) &&
         has_source(problem);
}

}  // namespace

Values find_background(Subdomain& domain, const std::vector<LinkRule>& rules, bool data_vary) {
  Problem& problem = domain.problem;
  const Setup& setup = problem.setup;
  constexpr unsigned among = Among::fields | Among::quantities;
  std::vector<Check> unused;
  if (!setup.background.empty()) {
    if (holds_host_code(setup.background) || !problem.model.carried.empty())
      throw InputError("background",
                       "must be numbers or formulas, and does not go with a baseline");
    Values state = problem.state_from(problem.read(setup.background, among, "background"),
                                      "background", unused);
    const std::string objection = Candidate(domain, rules, state).objection();
    if (!objection.empty()) throw InputError("background", "is no steady state: " + objection);
    return state;
  }
  if (setup.manufactured || setup.initial.empty() || !problem.model.carried.empty() ||
      !may_be_balanced(problem))
    return {};

  std::vector<Given> givens = problem.read(setup.initial, among, "initial");
  Substitution still = at_rest(problem.graph, problem.model);
  bool will_move = data_vary;
  for (Given& given : givens) {
    auto& [target, value] = given.condition;
    if (still(target).is_zero() && !std::exchange(value, problem.graph.zero()).is_zero())
      will_move = true;
  }
  Values state = problem.state_from(givens, "initial", unused);
  const Values resolved = problem.analytic(state);
  if (std::ranges::all_of(resolved, &Value::is_uniform) ||
      !leaves_of(resolved, kinds(Op::coefficient)).empty())
    return {};

  Candidate candidate(domain, rules, state);
  if (!candidate.is_held_at_rest() || !candidate.objection().empty() ||
      (will_move && !candidate.is_resolved()))
    return {};
  return state;
}

}  // namespace fluxlb::detail
