#include <fluxlb/backends/detail/time_step/survey.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <set>
#include <utility>

#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

constexpr int divisions = 8;

/// A front holds every state between its two sides, and a flux that is not convex is fastest there.
std::vector<Sample> between_extremes(const std::vector<LinearLaws>& given) {
  std::set<std::pair<const LinearLaws*, const LinearLaws*>> pairs;
  for (std::size_t i = 0; i < given.front().sample.state.size(); ++i) {
    const auto [low, high] = std::ranges::minmax_element(
        given, {}, [i](const LinearLaws& laws) { return laws.sample.state[i]; });
    if (low->sample.state[i] < high->sample.state[i]) pairs.insert(std::minmax({&*low, &*high}));
  }
  std::vector<Sample> blends;
  for (const auto& [from, to] : pairs) {
    for (int k = 1; k < divisions; ++k) {
      Sample blend = (2 * k < divisions ? from : to)->sample;
      for (std::size_t i = 0; i < blend.state.size(); ++i) {
        blend.state[i] = std::lerp(from->sample.state[i], to->sample.state[i], 1.0 * k / divisions);
      }
      blends.push_back(blend);
    }
  }
  return blends;
}

/// Halfway between the extremes, over the states, of their lower median. Unlike a mean, that does
/// not depend on how many samples are alike.
double typical_diffusivity(const std::vector<LinearLaws>& states) {
  std::vector<double> medians;
  for (const LinearLaws& laws : states) {
    const std::vector<double>& all = laws.diffusivities;
    if (!all.empty()) medians.push_back(all[(all.size() - 1) / 2]);
  }
  return medians.empty() ? 0 : std::midpoint(std::ranges::min(medians), std::ranges::max(medians));
}

}  // namespace

std::vector<LinearLaws> linearise_samples(const SteppingProblem& problem,
                                          const Linearizer& linearise) {
  std::vector<LinearLaws> states;
  for (const Sample& sample : problem.samples) {
    if (auto laws = linearise(sample)) states.push_back(std::move(*laws));
  }
  return states;
}

Survey survey_states(const SteppingProblem& problem, const Linearizer& linearise) {
  Survey survey;
  survey.given = linearise_samples(problem, linearise);
  if (survey.given.empty()) {
    throw InputError("initial", "the laws are not finite, or the state not physical, in any cell");
  }
  for (const Sample& sample : between_extremes(survey.given)) {
    if (auto laws = linearise(sample)) survey.implied.push_back(std::move(*laws));
  }

  for (const auto* states : {&survey.given, &survey.implied}) {
    for (const LinearLaws& laws : *states) {
      survey.wave_speed = std::max(survey.wave_speed, laws.wave_speed);
      survey.diffusivity = std::max(survey.diffusivity, laws.diffusivity());
      survey.mach = std::max(survey.mach, laws.drift);
      survey.growth = std::max(survey.growth, largest_real_part(laws.source_rates));
    }
    if (survey.typical_diffusivity == 0) survey.typical_diffusivity = typical_diffusivity(*states);
  }
  if (survey.mach > 0) survey.mach /= survey.wave_speed;
  return survey;
}

std::vector<const LinearLaws*> hardest_states(const Survey& survey, int count) {
  using Measure = std::function<double(const LinearLaws&)>;
  const auto mach = [](const LinearLaws& s) {
    return s.drift > 1e-6 * s.wave_speed ? s.drift / s.wave_speed : 0;
  };
  const std::vector<Measure> measures = {
      [](const LinearLaws& s) { return s.wave_speed; },
      mach,
      [](const LinearLaws& s) { return largest_modulus(s.source_rates); },
      [](const LinearLaws& s) { return s.diffusivities.empty() ? 0 : -s.diffusivities.front(); },
      [](const LinearLaws& s) { return s.diffusivity(); },
      [&](const LinearLaws& s) { return -mach(s); }};

  std::vector<const LinearLaws*> hardest;
  for (const Measure& measure : measures) {
    // Only a clear lead counts: it saves sweeps, and keeps rounding from deciding.
    const LinearLaws* best = hardest.empty() ? &survey.given.front() : hardest.front();
    const auto consider = [&](const LinearLaws& laws, double lead) {
      if (measure(laws) > measure(*best) + lead * std::abs(measure(*best))) best = &laws;
    };
    for (const LinearLaws* laws : hardest) consider(*laws, 1e-6);
    const LinearLaws* const covered = best;
    for (const LinearLaws& laws : survey.given) consider(laws, 1e-6);
    for (const LinearLaws& laws : survey.implied) consider(laws, 0.05);
    const bool adds = measure(*best) > measure(*covered) + 0.1 * std::abs(measure(*covered));
    if (hardest.empty() || (adds && std::ssize(hardest) < count)) hardest.push_back(best);
  }
  return hardest;
}

}  // namespace fluxlb::detail
