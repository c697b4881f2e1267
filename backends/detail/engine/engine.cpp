#include <fluxlb/backends/detail/engine/engine.hpp>

#include <cmath>

#include <fmt/format.h>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/subdomain/initialize.hpp>
#include <fluxlb/backends/detail/time_step/choose_stepping.hpp>
#include <fluxlb/backends/detail/time_step/settle.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

/// The health check goes by the count of steps alone, so that it does the same after a restart and
/// on any number of ranks. It looks twice early on, while jumps in the initial data break up.
std::int64_t next_check(std::int64_t steps) {
  return steps < 16 ? 16 : steps < 64 ? 64 : (steps / check_period + 1) * check_period;
}

/// Rates that have grown less than this since the step was last checked are not looked into.
constexpr double notable_growth = 1.02;

std::vector<LinkRule> link_rules(Problem& problem, const Subdomain& domain) {
  std::vector<Conditions> conditions;
  for (const Border& border : domain.borders) conditions.push_back(conditions_on(problem, border));
  std::vector<LinkRule> rules;
  for (const Links& links : domain.links) {
    rules.push_back(link_rule(problem, domain.borders[links.border], conditions[links.border],
                              links.direction));
  }
  return rules;
}

Moments substituted(Moments moments, Substitution& substitution) {
  for (Values* list : {&moments.state, &moments.source, &moments.flux, &moments.rate,
                       &moments.state_gradient, &moments.bracket}) {
    *list = substitution(*list);
  }
  return moments;
}

}  // namespace

Engine::Engine(const CompiledSystem& system, Precision precision, const Setup& setup)
    : problem_(system, precision, setup),
      domain_(problem_),
      rules_(link_rules(problem_, domain_)) {}

SteppingProblem Engine::stepping_problem(std::vector<Sample> samples) const {
  const Setup& setup = problem_.setup;
  return {&problem_.declared,  &problem_.model,    setup.scheme,
          problem_.parameters, problem_.grid,      setup.time,
          setup.relaxation,    std::move(samples), setup.manufactured};
}

void Engine::start(bool slopes) {
  std::vector<Check> checks;
  const Values state = problem_.initial_state(checks);
  const HealthCheck initial(domain_, state, rules_, checks);
  const Findings findings = initial.look();
  if (findings.fault) throw InputError(findings.fault->key, findings.fault->cause);

  const SteppingProblem problem = stepping_problem(initial.samples(findings));
  state_.stepping = choose_stepping(problem);
  state_.envelope = findings.rates;
  domain_.scaling =
      Scaling::choose(problem_, problem.samples, setting_values(problem, state_.stepping));
  use_settings();
  domain_.allocate_populations();
  const Values settled =
      problem_.setup.manufactured ? state : settled_state(problem, state_.stepping, state);
  together([&] {
    slopes ? initialize(domain_, settled, findings.ranges) : initialize_flat(domain_, settled);
  });
  compile_run();
}

void Engine::resume(const Snapshot& snapshot, const PopulationReader& read) {
  const auto fields = static_cast<std::size_t>(problem_.model.fields.symbols.size());
  if (snapshot.stepping.tau.size() != fields || snapshot.stepping.tau_even.size() != fields ||
      (!snapshot.parameters.empty() && snapshot.parameters.size() != problem_.parameters.size())) {
    throw InputError("the snapshot is of another system or scheme");
  }
  state_ = snapshot;
  domain_.scaling = Scaling::restore(problem_, snapshot.shift, snapshot.units);
  use_settings();
  domain_.allocate_populations();

  const Routine copy = domain_.compile(
      leaves(problem_.graph, Op::input, static_cast<int>(problem_.cell.populations.size())));
  together([&] {
    for (const Box& piece : pieces(domain_.own, 1 << 14)) {
      std::vector<double> stored(copy.size() * piece.size());
      read(piece, stored);
      const auto inputs = [&](const Node& leaf, std::span<double> values) {
        std::copy_n(stored.begin() + leaf.a * piece.size(), piece.size(), values.begin());
      };
      interpret_into_populations(domain_.job(copy, piece, inputs).job);
    }
  });
  if (!snapshot.parameters.empty() && snapshot.parameters != problem_.parameters)
    return take_up_parameters(snapshot.parameters);
  compile_run();

  // A run that went wrong is often taken up again with a shorter step.
  const TimeStep& time = problem_.setup.time;
  const Stepping& now = state_.stepping;
  const double by_courant =
      time.courant ? *time.courant * problem_.grid.spacing / now.wave_speed : now.longest_step;
  const double asked = time.step.value_or(by_courant);
  if (!(asked > 0))
    throw InputError(time.step ? "time.step" : "time.courant", "must be a positive number");
  if (asked < (1 - 1e-9) * now.longest_step) {
    Stepping next = shortened(stepping_problem(), now, asked / now.step);
    next.longest_step = next.step;
    next.reason = time.step ? "the given step" : "the given Courant number";
    retime(next);
  }
}

void Engine::use_settings() {
  domain_.settings = setting_values(stepping_problem(), state_.stepping);
  domain_.scaling.write_shifts(problem_.model, domain_.settings);
  domain_.frame.time = time_at(state_.steps);
}

void Engine::compile_run() {
  together([&] { stepper_.emplace(domain_, rules_); });
  health_.emplace(domain_, problem_.cell.state, rules_);
  observables_.emplace(domain_, rules_);
}

double Engine::time_at(std::int64_t step) const {
  return state_.epoch_time + static_cast<double>(step - state_.epoch_steps) * state_.stepping.step;
}

void Engine::march(std::int64_t count) {
  std::vector<double> times;
  for (std::int64_t k = 0; k < count; ++k) times.push_back(time_at(state_.steps++));
  stepper_->take(times);
  domain_.frame.time = time_at(state_.steps);
  if (count > 0) landed_.reset();
}

void Engine::step(std::int64_t count) {
  for (const std::int64_t end = state_.steps + count; state_.steps < end;) {
    const std::int64_t due = next_check(state_.steps);
    march(std::min(end, due) - state_.steps);
    if (state_.steps == due) look();
  }
}

bool Engine::advance_to(double end, const std::function<bool()>& proceed) {
  const auto steps_left = [&](double step) { return (end - time_at(state_.steps)) / step; };
  const auto slack = [&] { return 1e-7 + 1e-14 * std::abs(end) / state_.stepping.step; };
  if (!std::isfinite(end) || steps_left(state_.stepping.step) < -slack()) {
    throw InputError(fmt::format("advance_to: cannot go from t = {} to {}", time(), end));
  }
  // Few enough for `proceed` to be heard soon, and enough for passes of several steps.
  const double work = static_cast<double>(problem_.grid.box().size()) * problem_.model.scalars();
  const double burst = std::max(8.0, 8 * std::floor(2e6 / work));

  while (steps_left(state_.stepping.step) > slack()) {
    const Stepping& now = state_.stepping;
    const double left = steps_left(now.step);
    const double fewest = std::max(1.0, std::ceil(steps_left(now.longest_step) - slack()));
    // A step that was cut short to land on a time grows back, unless it is still nearly as long.
    if (std::abs(left - std::round(left)) > slack() ||
        (left > 1.5 * fewest && now.step < 0.5 * now.longest_step)) {
      retime(shortened(stepping_problem(), now, left / fewest));
      continue;
    }
    const auto until_check = static_cast<double>(next_check(state_.steps) - state_.steps);
    step(static_cast<std::int64_t>(std::min({std::round(left), burst, until_check})));
    if (proceed && on_any_rank(!proceed()) && steps_left(now.step) > slack()) return false;
  }
  landed_ = end;
  check();
  return true;
}

Findings Engine::check() const {
  Findings findings = health_->look();
  if (findings.fault)
    throw RunError(
        fmt::format("at t = {:.6g}, step {}: {}", time(), state_.steps, findings.fault->cause));
  return findings;
}

// A NaN spreads by a cell in each step, so on a large grid a few rows in turn tell as much as all.
bool Engine::looks_calm() const {
  const Grid& grid = problem_.grid;
  const bool large = grid.cells[1] >= 32 && grid.box().size() >= 1 << 14;
  const Findings findings = health_->look(large ? 8 : 1, 3 * (state_.steps / check_period));
  const auto is_known = [](double rate, double known) { return rate <= notable_growth * known; };
  return !findings.fault && (problem_.setup.manufactured ||
                             std::ranges::equal(findings.rates, state_.envelope, is_known));
}

void Engine::look() {
  if (looks_calm()) return;
  const Findings findings = check();
  std::vector<double>& envelope = state_.envelope;
  envelope.resize(findings.rates.size());
  std::ranges::transform(findings.rates, envelope, envelope.begin(), std::ranges::max);

  SteppingProblem problem = stepping_problem(health_->samples(findings));
  problem.time.step = problem.time.courant = std::nullopt;
  try {
    if (!outgrown(problem, state_.stepping)) return;
    Stepping next = choose_stepping(problem);
    // The step never grows: the states that once limited it may come back.
    if (next.longest_step > state_.stepping.longest_step) {
      next = shortened(problem, next, state_.stepping.step / next.step);
      next.step = state_.stepping.step;
      next.longest_step = state_.stepping.longest_step;
    }
    retime(next);
  } catch (const InputError& error) {
    throw RunError(fmt::format("at t = {:.6g}, step {}: {}", time(), state_.steps, error.what()));
  }
}

void Engine::retime(const Stepping& next) {
  Substitution as_until_now = present_settings();
  const double factor = next.step / state_.stepping.step;
  rebuild(next, substituted(retimed_moments(problem_.cell, factor), as_until_now));
}

// Like a start, from the state and the gradients that the populations held under the old laws.
void Engine::take_up_parameters(const std::vector<double>& earlier) {
  Graph& graph = problem_.graph;
  const Model& model = problem_.model;
  Substitution as_until_now = present_settings();
  for (int label = 0; const double value : earlier)
    as_until_now.set(graph.leaf(Op::parameter, label++), graph.constant(value));

  const HealthCheck initial(domain_, as_until_now(problem_.cell.state), rules_);
  const Findings findings = initial.look();
  if (findings.fault)
    throw InputError(findings.fault->key, "with the changed parameters, " + findings.fault->cause);
  const SteppingProblem problem = stepping_problem(initial.samples(findings));
  const Stepping next = choose_stepping(problem);
  state_.envelope = findings.rates;

  const double factor = next.step / state_.stepping.step;
  Moments moments = substituted(retimed_moments(problem_.cell, factor), as_until_now);
  std::ranges::copy(settled_state(problem, next, moments.state), moments.state.begin());
  Substitution in_cell;
  in_cell.set(Op::state, moments.state);
  for (int k = 0;
       const Value leaf : leaves(graph, Op::state_gradient, model.scalars(), model.dimensions))
    in_cell.set(leaf, moments.state_gradient[k++]);
  const Values no_slopes(model.flux.size(), graph.zero());
  const Moments fresh = initial_moments(graph, model, problem_.variant, no_slopes);
  moments.source = in_cell(fresh.source);
  moments.flux = in_cell(fresh.flux);
  rebuild(next, moments);
}

Substitution Engine::present_settings() {
  Graph& graph = problem_.graph;
  Substitution constants;
  for (int label = 0; label < setting::count; ++label)
    constants.set(graph.leaf(Op::setting, label), graph.constant(domain_.settings[label]));
  return constants;
}

void Engine::rebuild(const Stepping& next, const Moments& moments) {
  const double factor = next.step / state_.stepping.step;
  state_.epoch_time = time_at(state_.steps);
  state_.epoch_steps = state_.steps;
  state_.stepping = next;
  domain_.scaling.retime(problem_, factor);
  use_settings();
  const Values populations = populations_of(
      moments, problem_.model, lattice_of(problem_.graph, problem_.model, problem_.variant));
  together([&] {
    domain_.for_each_job(domain_.compile(domain_.as_stored(populations)),
                         interpret_into_populations);
  });
  compile_run();
}

Snapshot Engine::snapshot() const {
  Snapshot snapshot = state_;
  snapshot.parameters = problem_.parameters;
  snapshot.shift = domain_.scaling.shift;
  snapshot.units = domain_.scaling.flat_units();
  return snapshot;
}

}  // namespace fluxlb::detail
