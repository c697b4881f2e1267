#include <fluxlb/backends/detail/time_step/step_rule.hpp>

#include <algorithm>
#include <cmath>

#include <fluxlb/backends/detail/time_step/settle.hpp>
#include <fluxlb/backends/detail/time_step/weights.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {
namespace {

/// How many steps ahead the source is followed, for its own rate and for the waves that it raises.
constexpr double source_horizon = 256;
constexpr double wave_horizon = 16;

/// What limits the implicit step: a nonlinear source's rate, or that at which any source grows.
double source_rate(const LinearLaws& laws) {
  return std::max(laws.nonlinear_rate, largest_real_part(laws.source_rates));
}

const char* source_reason(const LinearLaws& laws) {
  return laws.nonlinear_rate >= source_rate(laws) ? "a nonlinear source" : "a growing source";
}

/// The change of the state in the time `h`, by a linearly implicit Euler step.
std::vector<double> source_change(const LinearLaws& laws, double h) {
  const int n = laws.source_jacobian.size();
  SquareMatrix implicit(n);
  for (int i = 0; i < n; ++i) implicit(i, i) = 1;
  std::vector<double> change = laws.source;
  for (double& each : change) each *= h;
  return solve(implicit.add(-h, laws.source_jacobian), change);
}

/// Follows dQ/dt = S(Q) for `horizon` steps of `limit`, which `visit(laws, time)` may tighten.
/// Each state is visited with the time of the one before it.
template <class Visit>
void follow_source(const Linearizer& linearise, LinearLaws laws, double horizon,
                   const StepLimit& limit, const Visit& visit) {
  double time = 0;
  double h = limit.step;
  for (int tries = 0; tries < 200 && time < horizon * limit.step; ++tries) {
    h = std::min(h, 0.5 / source_rate(laws));
    Sample sample = laws.sample;
    bool moves = false;
    for (int i = 0; const double change : source_change(laws, h)) {
      moves = moves || std::abs(change) > 1e-9 * std::abs(sample.state[i]);
      sample.state[i++] += change;
    }
    if (!moves) return;
    auto next = linearise(sample);
    if (!next && h < limit.step) return;
    if (!next || h * source_rate(*next) > 1) {
      h /= 4;
      continue;
    }
    laws = std::move(*next);
    visit(laws, time);
    time += h;
    h = time;
  }
}

/// Tightens `limit` to `share` over the source's rate, wherever the source takes the states.
void resolve_source(const Linearizer& linearise, const std::vector<LinearLaws>& states,
                    double share, StepLimit& limit) {
  const auto visit = [&](const LinearLaws& laws, double time) {
    limit.tighten(std::max(share / source_rate(laws), time / source_horizon), source_reason(laws));
  };
  for (const LinearLaws& laws : states) visit(laws, 0);
  if (!linearise.has_nonlinear_source()) return;
  for (const LinearLaws& laws : states)
    follow_source(linearise, laws, source_horizon, limit, visit);
}

/// A fluid that thickens under shear may have no viscosity at rest. The source shears it at walls.
void resolve_shear(const Linearizer& linearise, const LinearLaws& laws, double dx,
                   StepLimit& limit) {
  const auto diffusivity_after = [&](double time) {
    std::vector<double> slopes = source_change(laws, time);
    for (double& slope : slopes) slope /= dx;
    const auto sheared = linearise.sheared(laws.sample, slopes);
    return sheared ? sheared->diffusivity() : 0;
  };
  for (int halvings = 0; halvings < 256; ++halvings) {
    const double diffusivity = diffusivity_after(wave_horizon * limit.step);
    if (diffusivity * limit.step <= 2 * default_diffusion * dx * dx ||
        diffusivity <= diffusivity_after(limit.step))
      return;
    limit.tighten(limit.step / 2, "the shear that the source raises");
  }
}

/// Where a drift runs into wider cells, it feeds the lattice's own waves, which a long step damps
/// less. The bound on the cube of D dt / dx^2 is a third of where a scalar was found to grow.
double diffusion_number_under_drift(const Grid& grid, const Survey& survey) {
  double stretch = 0;
  for (int a = 0; a < grid.dimensions && !grid.has_cubes(); ++a) {
    for (int i = 1; i < grid.cells[a]; ++i)
      stretch = std::max(stretch, std::abs(std::log(grid.width(a, i) / grid.width(a, i - 1))));
  }
  const double feed = stretch * survey.mach * survey.wave_speed * grid.spacing;
  return feed > 0 ? std::max(default_diffusion, std::cbrt(0.007 * survey.diffusivity / feed))
                  : HUGE_VAL;
}

/// Accuracy goes by D dt / dx^2 over the weight. An accelerated run damps its slowest mode about
/// critically instead, which then settles in a few crossings of the grid.
double diffusion_number(const SteppingProblem& problem, const Survey& survey) {
  if (problem.time.accelerated) {
    return std::min(std::ranges::max(problem.grid.cells) / 8.0,
                    diffusion_number_under_drift(problem.grid, survey));
  }
  if (problem.weights.empty()) return default_diffusion;
  return default_diffusion * std::min(1.0, std::ranges::min(problem.weights) /
                                               lattice_c2(problem.scheme, problem.grid.dimensions));
}

/// The step for a problem that neither waves nor diffusion nor a growing source limit.
StepLimit fallback_step(const SteppingProblem& problem, const Linearizer& linearise,
                        const Survey& survey, double present) {
  if (present > 0) return {present, "the step so far"};
  if (problem.time.interval > 0) return {problem.time.interval / 100, "the output interval"};
  StepLimit limit;
  for (const LinearLaws& laws : survey.given) {
    limit.tighten(0.02 / largest_modulus(laws.source_rates), "the source's rate");
  }
  if (std::isfinite(limit.step)) return limit;
  if (linearise.depends_on_time() || !problem.declared->coefficients.scalars.empty()) {
    throw InputError("time.step", "no wave, diffusivity or source rate sets a step; give one");
  }
  return {1, "nothing"};
}

/// The trapezoidal rule is stable for any decay, but not accurate. Shortens the step until the
/// source's transient is right by the end of the first interval.
void resolve_transients(const Survey& survey, double interval, StepLimit& limit) {
  std::vector<double> sizes(survey.given.front().source.size());
  for (const LinearLaws& laws : survey.given) {
    for (int i = 0; const double q : laws.sample.state) {
      sizes[i] = std::max(sizes[i], std::abs(q));
      ++i;
    }
  }
  const auto is_right = [&](const LinearLaws& laws, double step) {
    double amplitude = 0;  // the distance to the equilibrium, relative to the field
    for (int i = 0; const double change : source_change(laws, 100 * interval)) {
      if (change != 0) amplitude = std::max(amplitude, std::min(1.0, std::abs(change) / sizes[i]));
      ++i;
    }
    const double steps = std::ceil(interval / step);
    return std::ranges::all_of(laws.source_rates, [&](Complex rate) {
      const Complex z = rate * interval / steps;
      const Complex left = unsettled_share(-z.real()) * std::pow((2.0 + z) / (2.0 - z), steps);
      const Complex error = left - std::exp(z * steps);
      return rate.real() >= 0 || amplitude * std::abs(error) <= 1e-4;
    });
  };
  const double longest = std::min(limit.step, interval);
  for (double step = longest; step >= longest / 64; step *= 0.8) {
    if (!std::ranges::all_of(survey.given, [&](const auto& s) { return is_right(s, step); }))
      continue;
    if (step < longest) limit.tighten(step, "the source's transient");
    return;
  }
}

}  // namespace

double default_courant(const SteppingProblem& problem, const Survey& survey) {
  return problem.scheme == Scheme::corrected ? 0.95 * courant_limit(problem, survey) : 0.1;
}

StepLimit default_step(const SteppingProblem& problem, const Linearizer& linearise,
                       const Survey& survey, double present) {
  const double dx = problem.grid.spacing;
  const double courant = default_courant(problem, survey);
  const double diffusion = diffusion_number(problem, survey);
  StepLimit limit;
  limit.tighten(courant * dx / survey.wave_speed, "the wave speed");
  limit.tighten(diffusion * dx * dx / survey.diffusivity, "diffusion");
  for (const auto* states : {&survey.given, &survey.implied}) {
    for (const LinearLaws& laws : *states) {
      for (const Complex rate : laws.source_rates) {
        // What the source does not damp must be resolved.
        if (std::abs(rate.imag()) <= -rate.real()) continue;
        limit.tighten(0.25 / std::abs(rate), "the source's rate");
      }
      limit.tighten(0.5 / source_rate(laws), source_reason(laws));
    }
  }
  if (!std::isfinite(limit.step)) limit = fallback_step(problem, linearise, survey, present);
  // A diffusivity that starts out as good as zero may not stay so.
  if (present == 0 && linearise.has_nonlinear_diffusion() && limit.reason == "diffusion" &&
      problem.time.interval > 0 && limit.step > 100 * problem.time.interval)
    limit = fallback_step(problem, linearise, survey, present);
  resolve_source(linearise, survey.given, 0.5, limit);
  for (const LinearLaws& start : survey.given) {
    resolve_shear(linearise, start, dx, limit);
    follow_source(linearise, start, wave_horizon, limit, [&](const LinearLaws& laws, double time) {
      const double transport = std::min(1.05 * courant * dx / laws.wave_speed,
                                        2 * diffusion * dx * dx / laws.diffusivity());
      limit.tighten(std::max(transport, time / wave_horizon), "the waves that the source raises");
    });
  }
  if (problem.time.interval > 0 && !problem.time.accelerated)
    resolve_transients(survey, problem.time.interval, limit);
  return limit;
}

StepLimit source_limit(const Linearizer& linearise, const std::vector<LinearLaws>& states,
                       double step) {
  StepLimit limit{step, ""};
  resolve_source(linearise, states, 1, limit);
  return limit;
}

}  // namespace fluxlb::detail
