// A run's clock: starts it, steps it, watches it, and changes its step when it must.
#pragma once

#include <functional>
#include <optional>

#include <fluxlb/backends/detail/engine/health_check.hpp>
#include <fluxlb/backends/detail/engine/observables.hpp>
#include <fluxlb/backends/detail/engine/stepper.hpp>
#include <fluxlb/backends/snapshot.hpp>
#include <fluxlb/dsl/detail/scheme/initial_populations.hpp>

namespace fluxlb::detail {

/// Steps between two looks of the health check.
inline constexpr std::int64_t check_period = 256;

/// All of its functions are collective. `Solver` documents those that it shares.
class Engine {
 public:
  /// Call `start` or `resume` next.
  Engine(const CompiledSystem& system, Precision precision, const Setup& setup);

  /// Without `slopes` the start is rougher, and quick.
  void start(bool slopes = true);
  void resume(const Snapshot& snapshot, const PopulationReader& read);

  /// Takes steps without the health check.
  void march(std::int64_t count);
  void step(std::int64_t count);
  bool advance_to(double end, const std::function<bool()>& proceed);
  Findings check() const;
  /// What the health check does as long as nothing happens. It says whether that is so.
  bool looks_calm() const;

  const Problem& problem() const { return problem_; }
  const Subdomain& domain() const { return domain_; }
  const Stepping& stepping() const { return state_.stepping; }
  std::int64_t steps() const { return state_.steps; }
  double time() const { return landed_ ? *landed_ : time_at(state_.steps); }
  int steps_per_pass() const { return stepper_->depth(); }
  Snapshot snapshot() const;
  Observables& observables() { return *observables_; }

 private:
  double time_at(std::int64_t step) const;
  SteppingProblem stepping_problem(std::vector<Sample> samples = {}) const;
  void use_settings();
  void compile_run();
  void retime(const Stepping& next);
  void take_up_parameters(const std::vector<double>& earlier);
  /// Makes constants of the settings, so that expressions keep their meaning when those change.
  Substitution present_settings();
  /// The moments are in the units of the next step.
  void rebuild(const Stepping& next, const Moments& moments);
  void look();

  Problem problem_;
  Subdomain domain_;
  std::vector<LinkRule> rules_;
  Snapshot state_;                // but for the scaling, which the subdomain has
  std::optional<double> landed_;  // the time that was asked for, free of the clock's round-off
  // These hold the settings, and are made anew when those change.
  std::optional<Stepper> stepper_;
  std::optional<HealthCheck> health_;
  std::optional<Observables> observables_;
};

}  // namespace fluxlb::detail
