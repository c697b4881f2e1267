#include <fluxlb/backends/detail/time_step/weights.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include <fluxlb/backends/detail/storage/measures.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {
namespace {

// In quanta, of which the plain weight has `plain_quanta`.
constexpr int plain_quanta = 25;
constexpr int least_quanta = 10;

constexpr double most_weight = 0.7;
/// The flux rate is read from the rest population, and is noisy if that has less.
constexpr double least_rest = 0.065;

std::vector<Complex> felt_speeds(const LinearLaws& laws, const std::vector<double>& weights,
                                 int axis) {
  SquareMatrix matrix = laws.advection[axis];
  for (int j = 0; j < matrix.size(); ++j) {
    for (int i = 0; i < matrix.size(); ++i)
      matrix(i, j) /= weights[j * laws.advection.size() + axis];
  }
  return eigenvalues(matrix);
}

/// Hands out weight a quantum at a time, each where it slows the felt waves most. The error with
/// which a scalar is carried grows with the sum of its weights. So it gains along one axis only
/// what it gives up along the others, unless the fastest waves need it along all.
class Allotment {
 public:
  Allotment(const SteppingProblem& problem, const Survey& survey)
      : d_(problem.grid.dimensions),
        quantum_(lattice_c2(problem.scheme, d_) / plain_quanta),
        unit_(survey.wave_speed) {
    const Model& model = *problem.model;
    for (int k = 0; k < model.flux.size(); ++k) {
      labels_.push_back(problem.grid.has_cubes() ? alike_in_cubes(model, k / d_, k % d_)
                                                 : setting::weight(k / d_, k % d_));
      quanta_[labels_[k]] = least_quanta;
    }
    for (int a = 0; a < d_; ++a) {
      costs_.push_back(problem.grid.spacing / width_range(problem.grid, a)[0]);
      fastest_.push_back(&*std::ranges::max_element(survey.given, {}, [&](const LinearLaws& laws) {
        return largest_modulus(eigenvalues(laws.advection[a]));
      }));
    }
    most_sums_.assign(model.scalars(), HUGE_VAL);
    for (int k = 0; k < model.flux.size(); ++k) {
      if (gain_of(k) == 0) most_sums_[k / d_] = d_ * plain_quanta * quantum_;
    }
    while (give_to_best()) {
    }
    // What the fastest waves have no use for goes back towards the plain weight.
    for (int level = least_quanta; level < plain_quanta; ++level) {
      for (auto& [label, count] : quanta_) count += count == level && has_room(label) ? 1 : 0;
    }
  }

  /// With one more quantum for the `raised` label.
  std::vector<double> weights(int raised = -1) const {
    std::vector<double> weights;
    weights.reserve(labels_.size());
    for (const int label : labels_)
      weights.push_back((quanta_.at(label) + (label == raised ? 1 : 0)) * quantum_);
    return weights;
  }

 private:
  /// A smooth stand-in for the largest felt speed.
  double strain(int axis, const std::vector<double>& weights) const {
    double sum = 0;
    for (const Complex speed : felt_speeds(*fastest_[axis], weights, axis))
      sum += std::pow(std::abs(speed) / unit_, 16);
    return sum;
  }

  /// `k` is by scalar and axis.
  double gain_of(int k) const {
    const double now = strain(k % d_, weights());
    const double gain = now - strain(k % d_, weights(labels_[k]));
    return gain > 1e-3 * now ? gain / costs_[k % d_] : 0;
  }

  bool has_room(int label) const {
    const std::vector<double> raised = weights(label);
    for (auto own = raised.begin(); const double most_sum : most_sums_) {
      if (std::accumulate(own, own + d_, 0.0) > most_sum + 1e-9 ||
          std::inner_product(own, own + d_, costs_.begin(), least_rest) > 1 + 1e-9)
        return false;
      own += d_;
    }
    return std::ranges::max(raised) < most_weight + 1e-9;
  }

  bool give_to_best() {
    double most = 0;
    int best = 0;
    for (int k = 0; k < std::ssize(labels_); ++k) {
      const double gain = has_room(labels_[k]) ? gain_of(k) : 0;
      // Only a clear lead counts, so that rounding decides nothing.
      if (!(gain > 1.001 * most)) continue;
      most = gain;
      best = labels_[k];
    }
    if (most > 0) ++quanta_[best];
    return most > 0;
  }

  int d_;
  double quantum_;
  double unit_;                             // of speed
  std::vector<int> labels_;                 // by scalar and axis; those with the same one are equal
  std::map<int, int> quanta_;               // by label
  std::vector<double> most_sums_;           // by scalar
  std::vector<double> costs_;               // by axis, in the thinnest cell
  std::vector<const LinearLaws*> fastest_;  // by axis
};

/// The analysis takes the medium as uniform, and does not see what a jump in it would do.
bool has_medium(const SteppingProblem& problem) {
  Kinds uses = 0;
  for (const int id : problem.model->flux) uses |= problem.model->nodes[id].uses;
  const auto differs = [&](const Sample& sample) {
    return sample.coefficients != problem.samples.front().coefficients;
  };
  return (uses & kinds(Op::position)) != 0 ||
         ((uses & kinds(Op::coefficient)) != 0 && std::ranges::any_of(problem.samples, differs));
}

}  // namespace

bool is_gentle(const SteppingProblem& problem, const Survey& survey) {
  if (has_medium(problem)) return false;
  const double slack = problem.weights.empty() ? 1 : 1.2;
  // Along a wall, noise grows under unequal weights from a cell Reynolds number of about 2000.
  const double drift = (survey.mach - 1e-3) * survey.wave_speed;
  if (problem.has_borders &&
      drift * largest_width(problem.grid) > 500 * slack * survey.typical_diffusivity)
    return false;
  const std::vector<double>& first = survey.given.front().positive;
  for (std::size_t k = 0; k < first.size(); ++k) {
    const auto [low, high] = std::ranges::minmax_element(
        survey.given, {}, [k](const LinearLaws& laws) { return laws.positive[k]; });
    if (!(high->positive[k] < 1.25 * slack * low->positive[k])) return false;
  }
  return survey.wave_speed > 0 && survey.mach < 0.25 * slack &&
         std::ranges::all_of(survey.given, [&](const LinearLaws& laws) {
           return 1.4 * slack * laws.wave_speed > survey.wave_speed;
         });
}

std::vector<double> chosen_weights(const SteppingProblem& problem, const Survey& survey) {
  const bool is_free = problem.model->has_free_weights && problem.scheme == Scheme::corrected &&
                       !problem.relaxation.plain_weights && !problem.trust_step;
  if (!is_free || !is_gentle(problem, survey)) return {};
  return Allotment(problem, survey).weights();
}

double courant_limit(const SteppingProblem& problem, const Survey& survey) {
  double felt = 0;
  for (const auto* states : {&survey.given, &survey.implied}) {
    for (const LinearLaws& laws : *states) {
      for (int a = 0; a < problem.grid.dimensions && !problem.weights.empty(); ++a)
        felt = std::max(felt, largest_modulus(felt_speeds(laws, problem.weights, a)));
    }
  }
  return felt > 0 ? survey.wave_speed / felt
                  : lattice_c2(problem.scheme, problem.declared->dimensions);
}

}  // namespace fluxlb::detail
