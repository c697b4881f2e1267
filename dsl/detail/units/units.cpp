#include <fluxlb/dsl/detail/units/units.hpp>

#include <algorithm>
#include <cmath>

#include <fluxlb/dsl/detail/units/homogeneity.hpp>

namespace fluxlb::detail {
namespace {

using Row = Echelon::Row;

/// Whole-numbered solutions of the relations, one for each unknown that they leave free. One that
/// would need long strides, as under the power 1.37, is left out, and its unit stays 1.
std::vector<Row> whole_solutions(const Echelon& relations, int count) {
  constexpr int longest_stride = 12;
  std::vector<Row> solutions;
  for (int free = 0; free < count; ++free) {
    if (std::ranges::find(relations.pivots, free) != relations.pivots.end()) continue;
    for (int stride = 1; stride <= longest_stride; ++stride) {
      Row x(count);
      x[free] = stride;
      for (int r = 0; const int pivot : relations.pivots) {
        x[pivot] = -stride * relations.rows[r++][free];
      }
      if (std::ranges::all_of(x, [](double e) { return std::abs(e - std::round(e)) < 1e-9; })) {
        solutions.push_back(x);
        break;
      }
    }
  }
  return solutions;
}

/// The sum of whole multiples of `solutions` that is about nearest to `target`.
Row nearest_sum(const std::vector<Row>& solutions, const Row& target, const Row& weights) {
  const auto dot = [&](const Row& x, const Row& y) {
    double sum = 0;
    for (std::size_t k = 0; k < x.size(); ++k) sum += weights[k] * x[k] * y[k];
    return sum;
  };
  Echelon normal_equations;
  for (const Row& x : solutions) {
    Row equation;
    for (const Row& y : solutions) equation.push_back(dot(x, y));
    equation.push_back(dot(x, target));
    normal_equations.add(equation);
  }
  Row sum(target.size());
  for (std::size_t r = 0; r < normal_equations.rows.size(); ++r) {
    if (normal_equations.pivots[r] == std::ssize(solutions)) continue;
    const double multiple = std::round(normal_equations.rows[r].back());
    const Row& solution = solutions[normal_equations.pivots[r]];
    for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += multiple * solution[k];
  }
  return sum;
}

}  // namespace

Units choose_units(const Model& model, const Units& typical) {
  const UnitIndex index(model);
  // An unknown size leans, barely, towards 1. A parameter counts for little: one that is far from
  // its unit makes a term negligible, and must not drag the fields along.
  Row target(index.count);
  Row weights(index.count, 1e-8);
  const auto aim = [&](int first, const std::vector<double>& sizes, double weight) {
    for (int k = first; const double size : sizes) {
      if (std::isnormal(size)) {
        target[k] = std::log2(std::abs(size));
        weights[k] = weight;
      }
      ++k;
    }
  };
  aim(index.parameters, typical.parameters, 0.01);
  aim(index.coefficients, typical.coefficients, 0.1);
  aim(index.fields, typical.fields, 1);
  aim(index.length, {typical.length, typical.time}, 1);

  Row units = nearest_sum(whole_solutions(unit_relations(model), index.count), target, weights);
  for (double& unit : units) unit = std::ldexp(1.0, static_cast<int>(std::lround(unit)));
  const auto at = [&](int k) { return units.begin() + k; };
  return {.fields = Row(at(index.fields), at(index.length)),
          .parameters = Row(at(index.parameters), at(index.coefficients)),
          .coefficients = Row(at(index.coefficients), at(index.fields)),
          .length = units[index.length],
          .time = units[index.time]};
}

}  // namespace fluxlb::detail
