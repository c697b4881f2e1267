#include <fluxlb/backends/detail/time_step/chosen_parameters.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include <fluxlb/backends/detail/time_step/survey.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/print/print.hpp>
#include <fluxlb/dsl/detail/scheme/flux_split.hpp>

namespace fluxlb::detail {
namespace {

/// The lag, over the time in which the second-order part of the laws diffuses across a cell. Its
/// error is then about that of the grid.
constexpr double lag_share = 1;

/// Without such a part, the lag suits waves of which so many fit in the box.
constexpr double waves_in_box = 4;

std::vector<LinearLaws> states_of(const SteppingProblem& problem) {
  const Survey survey = survey_states(problem, Linearizer(*problem.declared, problem.parameters));
  std::vector<LinearLaws> states = survey.given;
  states.insert(states.end(), survey.implied.begin(), survey.implied.end());
  return states;
}

[[noreturn]] void refuse_turning(const Model& model, const Symbol& field) {
  Graph graph(model.nodes.view());
  throw InputError(fmt::format(
      "{0} is taken to be continuous, but it both rises and falls with {1}. In the listing, name "
      "another quantity with continuous(...), or {1} itself",
      Printer(model, Notation::text)(graph[model.continuous[field.first]]), field.name.view()));
}

/// Scales each weight so that its largest share is 1, unless that is between `least` and `most`.
void fit_weights(const Model& model, const std::vector<LinearLaws>& states, double least,
                 double most, std::vector<double>& parameters) {
  for (const Symbol& field : model.fields.symbols) {
    double low = 0;
    double high = 0;
    int label = -1;
    for (int i = field.first; i < field.first + field.size; ++i) {
      if (model.nodes[model.weight[i]].op != Op::parameter) continue;
      label = model.nodes[model.weight[i]].a;
      for (const LinearLaws& laws : states) {
        low = std::min(low, laws.shares[i]);
        high = std::max(high, laws.shares[i]);
      }
    }
    if (std::min(-low, high) > 1e-9 * std::max(-low, high)) refuse_turning(model, field);
    const double largest = high > -low ? high : low;
    if (largest != 0 && (largest < least || largest > most)) parameters[label] /= largest;
  }
}

/// Two errors remain, of the order of the lag and of step^2 / (lag dx^2). So the lag goes with
/// dx^2, and the step, which the diffusivity sqrt(K / lag) limits, with dx^3. `states` have lag 1.
double lag_for(const SteppingProblem& problem, const std::vector<LinearLaws>& states) {
  const Model& model = *problem.declared;
  const Grid& grid = problem.grid;
  const int n = model.scalars();
  const auto is_lagging = [&](int i) { return model.fields.symbol_of(i).lagging; };
  double second = 0;  // the coefficients of the second and the fourth derivative
  double fourth = 0;
  for (const LinearLaws& laws : states) {
    const SquareMatrix& diffusion = laws.diffusion[0];
    SquareMatrix of_second(n);
    SquareMatrix of_fourth(n);
    for (int ij = 0; ij < n * n; ++ij) {
      const int i = ij / n;
      const int j = ij % n;
      if (is_lagging(i) || is_lagging(j)) continue;
      for (int m = 0; m < n; ++m) {
        if (!is_lagging(m)) continue;
        of_second(i, j) += diffusion(i, m) * laws.source_jacobian(m, j);
        of_fourth(i, j) += diffusion(i, m) * diffusion(m, j);
      }
    }
    second = std::max(second, largest_modulus(eigenvalues(of_second)));
    fourth = std::max(fourth, largest_modulus(eigenvalues(of_fourth)));
  }
  double length = 0;
  for (int a = 0; a < grid.dimensions; ++a) length = std::max(length, grid.length(a));
  const double wave_number = 2 * std::numbers::pi * waves_in_box / length;
  const double diffusivity = std::max(second, fourth * wave_number * wave_number);
  if (diffusivity > 0) return lag_share * grid.spacing * grid.spacing / diffusivity;
  throw InputError(
      "parameters",
      "a quantity with a second derivative has become a field, but no field diffuses by "
      "it with a fourth derivative. For other laws, see the recipes in the manual");
}

}  // namespace

std::vector<double> with_chosen_parameters(const SteppingProblem& given) {
  const Model& model = *given.declared;
  if (model.parameters.named() == model.parameters.scalars.size()) return given.parameters;
  SteppingProblem problem = given;
  std::fill(problem.parameters.begin() + model.parameters.named(), problem.parameters.end(), 1);
  const std::vector<LinearLaws> states = states_of(problem);
  fit_weights(model, states, 1, 1, problem.parameters);
  if (model.lag != 0) problem.parameters[model.nodes[model.lag].a] = lag_for(problem, states);
  return problem.parameters;
}

std::vector<double> with_followed_parameters(const SteppingProblem& problem) {
  const Model& model = *problem.declared;
  std::vector<double> parameters = problem.parameters;
  if (std::ranges::any_of(model.weight,
                          [&](int id) { return model.nodes[id].op == Op::parameter; }))
    fit_weights(model, states_of(problem), 0.5, 1.02, parameters);
  return parameters;
}

}  // namespace fluxlb::detail
