// A run's clock: starts it, steps it, looks at it, and lets its step follow it.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include <fluxlb/backends/detail/boundary/far_fields.hpp>
#include <fluxlb/backends/detail/engine/backup.hpp>
#include <fluxlb/backends/detail/engine/balance.hpp>
#include <fluxlb/backends/detail/engine/pacing.hpp>
#include <fluxlb/backends/detail/engine/rebuild.hpp>
#include <fluxlb/backends/detail/engine/stepper.hpp>
#include <fluxlb/backends/detail/forecast/forecast.hpp>
#include <fluxlb/backends/snapshot.hpp>

namespace fluxlb::detail {

/// All of its functions are collective. `Solver` documents those that it shares.
class Engine {
 public:
  /// Call `start` or `resume` next.
  Engine(const CompiledSystem& system, Precision precision, const Setup& setup);

  /// Without `slopes` the start is rougher, and quick.
  void start(bool slopes = true);
  void resume(const Snapshot& snapshot, const PopulationReader& read);

  /// Takes steps without looking.
  void march(std::int64_t count);
  void step(std::int64_t count);
  bool advance_to(double end, const std::function<bool()>& proceed, double pause);
  Findings check();
  /// What a look costs as long as nothing happens.
  Findings glance() const;

  const Problem& problem() const { return problem_; }
  const Subdomain& domain() const { return domain_; }
  const Stepping& stepping() const { return state_.stepping; }
  std::int64_t steps() const { return state_.steps; }
  double time() const { return landed_ ? *landed_ : time_at(state_.steps); }
  int steps_per_pass() const { return stepper_->depth(); }
  const Forecast& forecast() const { return forecast_; }
  Snapshot snapshot() const;
  Observables& observables() { return *observables_; }

 private:
  // engine.cpp: setting up, and changing the settings.
  SteppingProblem stepping_problem(std::vector<Sample> samples = {}) const;
  void begin_pacing(const Choice& choice, const Findings& findings);
  void read_populations(const PopulationReader& read);
  void choose_anew(const std::vector<double>& earlier_parameters, bool same_laws, int format);
  void use_settings();
  void find_balance();
  /// Keeps the present settings as the earlier ones, which hold at `time`.
  void set_aside_settings(double time);
  void compile_run();
  /// The moments are those of `carried_over`. With the `same_laws`, a background stays as it is.
  void rebuild(const Stepping& next, const Moments& moments, bool same_laws);
  void retime(const Stepping& next, const std::vector<double>& earlier_parameters);

  // clock.cpp: stepping and looking.
  double time_at(std::int64_t step) const;
  double steps_until(double time) const;
  /// The share of a step by which the clock may miss a time.
  double slack(double time) const;
  double end_of_interval() const;
  void fit_step(double end);
  void march_to_look(double most);
  void look();
  void cross_jump();
  Outlook outlook() const;
  void follow(const Findings& now, const std::optional<Findings>& ahead);
  void linearise_far_fields();

  // failure.cpp
  void require_sound(const Findings& findings);
  /// In words, with its scalar and its cell.
  std::string largest_value(const Findings& findings) const;
  std::string traced(const Fault& noticed);
  [[noreturn]] void fail(const std::string& cause);

  Problem problem_;
  Subdomain domain_;
  std::vector<LinkRule> rules_;
  FarFields far_fields_;
  Forecast forecast_;
  bool laws_vary_;  // in time
  Snapshot state_;  // but for the scaling, the pacing and the far fields
  Pacing pacing_;
  std::optional<double> landed_;  // the time that was asked for, free of the clock's round-off
  std::optional<Balance> balance_;
  std::optional<Backup> backup_;
  bool backup_is_stale_ = true;
  std::string failure_;
  // These hold the settings, and are made anew when those change.
  std::optional<Stepper> stepper_;
  std::optional<HealthCheck> health_;
  std::optional<Observables> observables_;
};

}  // namespace fluxlb::detail
