#include <fluxlb/dsl/detail/print/print.hpp>

#include <cmath>
#include <random>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fluxlb/apps/detail/cli/describe_command.hpp>
#include <fluxlb/backends/detail/formula/parse_formula.hpp>
#include <fluxlb/dsl/detail/graph/algebra.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>

#include "models.hpp"

namespace fluxlb::test {
namespace {

using namespace detail;
using testing::HasSubstr;

TEST(Print, UsesTheListingsNames) {
  const Model& model = gas_model(2);
  Graph graph(model.nodes.view());
  Printer text(model, Notation::text);
  Printer latex(model, Notation::latex);
  const Value u_y = graph[model.quantities.scalars[1]];
  EXPECT_EQ(text(u_y), "u_y");
  EXPECT_EQ(text.definition(u_y), "rhou_y / rho");
  EXPECT_EQ(latex.definition(u_y), "\\frac{\\mathit{rhou}_{y}}{\\rho}");

  const Value stress =
      2.0 / 3 * (graph.leaf(Op::parameter, 1) * (u_y * u_y * graph.leaf(Op::gradient, 0, 1)));
  EXPECT_EQ(text(stress), "2/3 * mu * u_y^2 * dy(u_x)");
  EXPECT_EQ(latex(stress), "\\tfrac{2}{3}\\,\\mu\\,u_{y}^{2}\\,\\partial_y u_{x}");
  EXPECT_EQ(print_dimension(dim::viscosity, Notation::text), "mass length^-1 time^-1");
}

TEST(Print, TextReadsBackAsTheSameExpression) {
  constexpr std::array operations = {Op::add,      Op::subtract, Op::multiply,
                                     Op::multiply, Op::negate,   Op::reciprocal,
                                     Op::sin,      Op::pow,      Op::max};
  std::mt19937 random(7);
  const auto leaf = [](const Node& n) { return 0.7 + 0.6 * n.a; };
  for (int trial = 0; trial < 300; ++trial) {
    Graph graph(pair_model().nodes.view());
    Values pool = {graph.leaf(Op::state, 0), graph.leaf(Op::state, 1), graph.constant(-2.0 / 3),
                   graph.constant(1.25e-7), graph.constant(3)};
    const auto pick = [&] { return pool[random() % pool.size()]; };
    for (int k = 0; k < 12; ++k) {
      const Op op = operations[random() % operations.size()];
      const Value left = pick();
      pool.push_back(apply(op, left, pick()));
    }
    const double value = evaluate({pool.back()}, leaf)[0];
    if (!(std::abs(value) < 1e6)) continue;
    const std::string text = Printer(pair_model(), Notation::text)(pool.back());
    const Value read = parse_formula(graph, text, {{"a", pool[0]}, {"b", pool[1]}}, "");
    EXPECT_NEAR(evaluate({read}, leaf)[0], value, 1e-7 * (1 + std::abs(value))) << text;
  }
}

TEST(Print, ASharedGraphStaysShort) {
  Graph graph(pair_model().nodes.view());
  Value x = graph.leaf(Op::state, 0);
  for (int k = 0; k < 60; ++k) x = apply(Op::sin, x) + apply(Op::cos, x);
  Printer print(pair_model(), Notation::text);
  EXPECT_LT(print(x).size(), 1000U);
  EXPECT_LT(print.abbreviations().size(), 60U);
}

std::string described(const Model& model, DescribeFormat format) {
  CompiledSystem system;
  system.model = system.schemes[0].model = &model;
  return describe(system, Scheme::corrected, Precision::single_precision, format);
}

TEST(Describe, ShowsTheSplitTheMatrixAndTheBlocks) {
  const std::string text = described(gas_model(2), DescribeFormat::text);
  EXPECT_THAT(text, HasSubstr("160 bytes per cell"));
  EXPECT_THAT(text, testing::ContainsRegex("flux_y\\(rho\\) += rhou_y\n"));
  EXPECT_THAT(text,
              testing::ContainsRegex("M\\[flux_y\\(rhou_x\\), dx\\(rhou_y\\)\\] += -mu / rho\n"));
  EXPECT_THAT(text, HasSubstr(". dx(u_x), dy(u_y)\n"));
  EXPECT_LT(text.rfind("dx(u_y)"), text.rfind("dx(Temp)"));
}

TEST(Describe, TheSystemsNameStaysText) {
  EXPECT_THAT(described(odd_model(), DescribeFormat::latex),
              HasSubstr("odd \\textless{}50\\% \\& \\$\\_\\#\\textgreater{}"));
  EXPECT_THAT(described(odd_model(), DescribeFormat::json), HasSubstr("\"odd <50% & $_#>\""));
}

}  // namespace
}  // namespace fluxlb::test
