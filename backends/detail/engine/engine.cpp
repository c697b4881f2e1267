// Starting and resuming a run, and giving it other settings.
#include <fluxlb/backends/detail/engine/engine.hpp>

#include <algorithm>

#include <fluxlb/backends/detail/engine/background.hpp>
#include <fluxlb/backends/detail/engine/symmetry_check.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/region.hpp>
#include <fluxlb/backends/detail/subdomain/initialize.hpp>
#include <fluxlb/backends/detail/time_step/chosen_parameters.hpp>
#include <fluxlb/backends/detail/time_step/settle.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/model/laws.hpp>

namespace fluxlb::detail {

Engine::Engine(const CompiledSystem& system, Precision precision, const Setup& setup)
    : problem_(system, precision, setup),
      domain_(problem_),
      rules_(link_rules(problem_, domain_.borders, domain_.own, domain_.links)),
      far_fields_(domain_, rules_),
      forecast_(problem_),
      laws_vary_(problem_.varies_in_time(laws_of(problem_.graph, problem_.model))) {
  for (int g = 0; const Links& links : domain_.links) {
    const Border& border = domain_.borders[links.border];
    forecast_.add(rules_[g++].data, border.key, border.face);
  }
}

SteppingProblem Engine::stepping_problem(std::vector<Sample> samples) const {
  const Setup& setup = problem_.setup;
  const Model* flat = problem_.flat.get();
  // A surface that slips turns one component into another, which is unstable if their weights
  // differ.
  Relaxation relaxation = setup.relaxation;
  for (const Solid& solid : setup.solids) relaxation.plain_weights |= slips(solid.boundary);
  return {flat != nullptr ? flat : &problem_.declared,
          flat != nullptr ? flat : &problem_.model,
          setup.scheme,
          problem_.parameters,
          problem_.grid,
          setup.time,
          relaxation,
          std::move(samples),
          setup.manufactured,
          !domain_.borders.empty()};
}

void Engine::start(bool slopes) {
  const Region region("fluxlb::start");
  domain_.frame.time = state_.epoch_time = problem_.setup.time.start;
  if (!std::isfinite(state_.epoch_time)) throw InputError("time.start", "must be a finite number");
  problem_.report("choosing the step");
  std::vector<Check> checks;
  const Values state = problem_.initial_state(checks);
  far_fields_.start(state);
  const HealthCheck initial(domain_, state, rules_, {.checks = checks});
  const Findings findings = initial.look();
  if (findings.fault) throw InputError(findings.fault->key, initial.explained(*findings.fault));

  SteppingProblem problem = stepping_problem(initial.samples(findings));
  problem_.parameters = problem.parameters = with_chosen_parameters(problem);
  const Choice choice = choose_step(problem);
  state_.stepping = choice.stepping;
  domain_.scaling =
      Scaling::choose(problem_, problem.samples, setting_values(problem, state_.stepping));
  use_settings();
  find_balance();
  domain_.allocate_populations();
  backup_.emplace(domain_);
  problem_.report("filling in the initial data");
  const Values settled =
      problem_.setup.manufactured ? state : settled_state(problem, state_.stepping, state);
  // A background must start with the very slopes that it is kept with.
  const std::vector<double> ranges = balance_ ? std::vector<double>() : findings.continuous_ranges;
  together(
      [&] { slopes ? initialize(domain_, settled, ranges) : initialize_flat(domain_, settled); });
  compile_run();
  if (slopes) check_symmetries(domain_, rules_, *observables_, findings.states);
  begin_pacing(choice, findings);
}

void Engine::begin_pacing(const Choice& choice, const Findings& findings) {
  state_.envelope = findings.rates;
  pacing_.calm_since = state_.steps;
  pacing_.next_look = state_.steps + 1;
  pacing_.jump = HUGE_VAL;
  pacing_.free_step = choice.stepping.longest_step;
  pacing_.clearance = choice.clearance;
  pacing_.fingerprint = fingerprint_of(problem_.setup);
  pacing_.growth.clear();
  for (const Extremes& scalar : findings.states)
    pacing_.growth.push_back(
        {scalar.high - scalar.low, domain_.frame.time - problem_.setup.time.start});
  if (forecast_.empty()) return;
  look();
  fit_step(end_of_interval());
}

void Engine::resume(const Snapshot& snapshot, const PopulationReader& read) {
  const Region region("fluxlb::resume");
  const auto fields = static_cast<std::size_t>(problem_.model.fields.symbols.size());
  std::vector<double>& parameters = problem_.parameters;
  const int named = problem_.model.parameters.named();
  if (snapshot.stepping.tau.size() != fields || snapshot.stepping.tau_even.size() != fields ||
      (!snapshot.parameters.empty() && std::ssize(snapshot.parameters) != named) ||
      (!snapshot.stepping.weights.empty() &&
       (!problem_.model.has_free_weights ||
        std::ssize(snapshot.stepping.weights) != problem_.model.flux.size())) ||
      (snapshot.format >= 3 && snapshot.chosen.size() != parameters.size() - named)) {
    throw InputError("the snapshot is of another system or scheme");
  }
  std::ranges::copy(snapshot.chosen, parameters.begin() + named);
  std::vector<double> earlier = parameters;
  std::ranges::copy(snapshot.parameters, earlier.begin());
  state_ = snapshot;
  state_.format = Snapshot().format;
  domain_.scaling = Scaling::restore(problem_, snapshot.shift, snapshot.units);
  use_settings();
  find_balance();
  domain_.allocate_populations();
  backup_.emplace(domain_);
  read_populations(read);

  const std::optional<Pacing> pacing = Pacing::from(snapshot.pacing, problem_.declared.scalars());
  const bool same_laws = earlier == parameters;
  if (pacing && same_laws && holds_present_moments(problem_, snapshot.format) &&
      pacing->fingerprint == fingerprint_of(problem_.setup) &&
      far_fields_.restore(snapshot.far_fields, pacing->linearised_at)) {
    pacing_ = *pacing;
    return compile_run();
  }
  choose_anew(earlier, same_laws, snapshot.format);
}

void Engine::read_populations(const PopulationReader& read) {
  Values populations =
      leaves(problem_.graph, Op::input, static_cast<int>(problem_.cell.populations.size()));
  for (int k = 0; Value & f : populations) f = state_.units[k++ / problem_.model.directions()] * f;
  const Routine copy = domain_.compile(domain_.as_stored(populations));
  together([&] {
    for (const Box& piece : pieces(domain_.own, 1 << 14)) {
      std::vector<double> stored(copy.size() * piece.size());
      read(piece, stored);
      const auto inputs = [&](const Node& leaf, std::span<double> values) {
        std::copy_n(stored.begin() + leaf.a * piece.size(), piece.size(), values.begin());
      };
      interpret_into_populations(domain_.job(copy, piece, inputs));
    }
  });
}

// Like a start, from the state and the gradients that the populations hold.
void Engine::choose_anew(const std::vector<double>& earlier_parameters, bool same_laws,
                         int format) {
  set_aside_settings(domain_.frame.time);
  Moments moments = carried_over(problem_, held_moments(problem_, format), earlier_parameters);
  far_fields_.start(moments.state);
  pacing_.linearised_at = domain_.frame.time;
  const Values closures = Substitution().set(Op::state, moments.state)(
      split_flux(problem_.graph, problem_.model).closures_at(moments.state_gradient));
  const HealthCheck initial(domain_, moments.state, rules_, {.closures = closures});
  const Findings findings = initial.look();
  if (findings.fault) {
    const char* opening = same_laws ? "" : "with the changed parameters, ";
    throw InputError(findings.fault->key, opening + initial.explained(*findings.fault));
  }

  SteppingProblem problem = stepping_problem(initial.samples(findings));
  const bool holds = same_laws && holds_present_moments(problem_, format);
  problem_.parameters = problem.parameters =
      (holds ? with_followed_parameters : with_chosen_parameters)(problem);
  const Choice choice = same_laws ? choose_again(problem) : choose_step(problem);
  if (!same_laws)
    std::ranges::copy(settled_state(problem, choice.stepping, moments.state),
                      moments.state.begin());
  rebuild(choice.stepping, holds ? moments : under_present_laws(problem_, moments),
          holds && problem_.parameters == earlier_parameters);
  begin_pacing(choice, findings);
}

void Engine::use_settings() {
  std::ranges::copy(setting_values(stepping_problem(), state_.stepping), domain_.settings.begin());
  domain_.scaling.write_shifts(problem_.model, domain_.settings);
  domain_.frame.time = time_at(state_.steps);
}

void Engine::find_balance() {
  const double at_start = problem_.setup.time.start - 0.5 * state_.stepping.step;
  const double now = std::exchange(domain_.frame.time, at_start);
  const Values background = find_background(domain_, rules_, !forecast_.empty());
  domain_.frame.time = now;
  if (!background.empty()) balance_.emplace(domain_, rules_, background);
}

void Engine::set_aside_settings(double time) {
  std::vector<double>& settings = domain_.settings;
  std::copy_n(settings.begin(), setting::count, settings.begin() + setting::earlier(0));
  settings[setting::earlier(setting::clock)] = time;
}

void Engine::compile_run() {
  if (balance_) balance_->fit();
  together([&] { stepper_.emplace(domain_, rules_); });
  health_.emplace(
      domain_, problem_.cell.state, rules_,
      HealthCheck::Extras{.change = problem_.cell.change, .closures = problem_.cell.closures});
  observables_.emplace(domain_, rules_);
  backup_is_stale_ = true;
}

void Engine::retime(const Stepping& next, const std::vector<double>& earlier_parameters) {
  set_aside_settings(domain_.frame.time);
  rebuild(next, carried_over(problem_, held_moments(problem_, state_.format), earlier_parameters),
          earlier_parameters.empty() || earlier_parameters == problem_.parameters);
}

void Engine::rebuild(const Stepping& next, const Moments& moments, bool same_laws) {
  const Region region("fluxlb::change_step");
  std::optional<Buffer> background;
  if (balance_ && same_laws) background = balance_->populations();
  domain_.scaling.retime(problem_, next.step / state_.stepping.step);
  state_.epoch_time = time_at(state_.steps);
  state_.epoch_steps = state_.steps;
  state_.stepping = next;
  use_settings();
  const Values populations = populations_of(moments, problem_.model, problem_.variant);
  together([&] {
    const Routine routine = domain_.compile(domain_.as_stored(populations));
    domain_.for_each_job(routine, interpret_into_populations);
    if (!background) return;
    const StandIn stand_in(domain_, *background);
    domain_.for_each_job(routine, interpret_into_populations);
  });
  if (background) {
    balance_->add(*background, -1);
    balance_->add(balance_->populations(), 1);
  }
  compile_run();
}

Snapshot Engine::snapshot() const {
  Snapshot snapshot = state_;
  const auto chosen = problem_.parameters.begin() + problem_.model.parameters.named();
  snapshot.parameters.assign(problem_.parameters.begin(), chosen);
  snapshot.chosen.assign(chosen, problem_.parameters.end());
  snapshot.shift = domain_.scaling.shift;
  snapshot.units = domain_.scaling.flat_units();
  snapshot.pacing = pacing_.flat();
  snapshot.far_fields = far_fields_.stored();
  return snapshot;
}

}  // namespace fluxlb::detail
