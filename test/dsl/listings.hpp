// Compiles small listings at run time, and evaluates their nodes at one point.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include <fluxlb/dsl/conservation_laws.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>

namespace fluxlb::test {

template <int Dimensions>
std::unique_ptr<detail::Model> compiled(auto listing) {
  const auto eqs = std::make_unique<ConservationLaws<Dimensions>>("test");
  listing(*eqs);
  return std::make_unique<detail::Model>(eqs->compile());
}

// Unrelated numbers for the leaves. Fields and parameters take their declared values.
constexpr double gradient(int k, int axis) { return 0.3 + 0.7 * k * k - 1.1 * axis * (k + 2); }
constexpr double state_gradient(int i, int axis) { return -0.4 + 0.9 * i + 0.6 * axis * (i + 1); }
constexpr double coefficient_derivative(int label) { return 0.15 * label - 0.85; }
constexpr double position(int axis) { return 0.2 + 0.35 * axis; }
inline constexpr double now = 1.7;

inline double value(const detail::Model& model, int id) {
  using detail::Op;
  detail::Graph graph(model.nodes.view());
  return detail::evaluate({graph[id]}, [&](const detail::Node& leaf) {
    switch (leaf.op) {
      case Op::state: return model.fields.scalars[leaf.a];
      case Op::parameter: return model.parameters.scalars[leaf.a];
      case Op::coefficient:
        return leaf.b == 0 ? model.coefficients.scalars[leaf.a] : coefficient_derivative(leaf.b);
      case Op::gradient: return gradient(leaf.a, leaf.b);
      case Op::state_gradient: return state_gradient(leaf.a, leaf.b);
      case Op::position: return position(leaf.a);
      default: return now;
    }
  })[0];
}

inline std::vector<double> values(const detail::Model& model, const auto& ids) {
  std::vector<double> result;
  for (const int id : ids) result.push_back(value(model, id));
  return result;
}

}  // namespace fluxlb::test
