#include <fluxlb/backends/detail/time_step/relaxation_times.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/backends/detail/time_step/step_rule.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

using ByField = std::map<std::string, double>;

void check_times(const Model& model, const ByField& times, const std::string& table) {
  std::vector<std::string> fields;
  for (const Symbol& field : model.fields.symbols) fields.emplace_back(field.name.view());
  for (const auto& [name, time] : times) {
    const std::string key = fmt::format("relaxation.{}.{}", table, name);
    if (std::ranges::find(fields, name) == fields.end()) {
      throw InputError(key, unknown_name("field", name, fields));
    }
    if (!std::isfinite(time) || time < 0.5) {
      throw InputError(key, fmt::format("a relaxation time is 0.5 steps or more, not {}", time));
    }
  }
}

double given_or(const ByField& times, const Symbol& field, double chosen) {
  const auto given = times.find(std::string(field.name.view()));
  return given == times.end() ? chosen : given->second;
}

/// tau_even - tau by the default rule.
double even_lead(Scheme scheme, double tau) {
  if (scheme == Scheme::bgk) return 0;
  // With one relaxation time, a baseline's carried waves grow by a percent or so in every step.
  return std::max((scheme == Scheme::corrected ? plain_tau_even : 0.65) - tau, 0.0);
}

}  // namespace

void check_relaxation(const SteppingProblem& problem) {
  const Relaxation& given = problem.relaxation;
  check_times(*problem.model, given.tau, "tau");
  check_times(*problem.model, given.tau_even, "tau_even");
  if (problem.scheme == Scheme::bgk && !given.tau_even.empty()) {
    throw InputError("relaxation.tau_even." + given.tau_even.begin()->first,
                     "the scheme 'bgk' has no second relaxation time");
  }
  if (!std::isfinite(given.capturing) || given.capturing < 0) {
    throw InputError("relaxation.capturing",
                     fmt::format("the gain is zero or positive, not {}", given.capturing));
  }
}

void set_relaxation_times(const SteppingProblem& problem, const Damping& damping,
                          Stepping& stepping) {
  // A steady state depends on the step only through D dt (tau_even - 1/2).
  const double diffusion = stepping.diffusivity * stepping.step / std::pow(problem.grid.spacing, 2);
  const double speed_up =
      problem.time.accelerated ? std::max(1.0, diffusion / default_diffusion) : 1;
  stepping.tau.clear();
  stepping.tau_even.clear();
  for (const Symbol& field : problem.model->fields.symbols) {
    const bool carried = field.first >= problem.model->declared_scalars();
    const double tau = given_or(problem.relaxation.tau, field, carried ? 1 : 0.5 + damping.excess);
    // For a lagging field, any more leaves an error that does not shrink with the grid.
    const double even = tau + (field.lagging ? 0 : damping.even * even_lead(problem.scheme, tau));
    stepping.tau.push_back(tau);
    const double wanted = given_or(problem.relaxation.tau_even, field, even);
    stepping.tau_even.push_back(speed_up > 1 ? tau + (wanted - tau) / speed_up : wanted);
  }
}

}  // namespace fluxlb::detail
