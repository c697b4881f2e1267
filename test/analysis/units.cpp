#include <fluxlb/dsl/detail/units/units.hpp>

#include <cmath>

#include <gtest/gtest.h>

#include <fluxlb/dsl/detail/graph/evaluate.hpp>
#include <fluxlb/dsl/detail/scheme/baselines.hpp>
#include <fluxlb/dsl/detail/scheme/initial_populations.hpp>

#include "models.hpp"

namespace fluxlb::test {
namespace {

using namespace detail;

/// Of a leaf other than Op::gradient.
double unit_of(const Node& leaf, const Units& units) {
  switch (leaf.op) {
    case Op::state: return units.fields[leaf.a];
    case Op::state_gradient: return units.fields[leaf.a] / units.length;
    case Op::parameter: return units.parameters[leaf.a];
    case Op::coefficient: return units.coefficients[leaf.a] / std::pow(units.length, leaf.b);
    case Op::position: return units.length;
    default: return units.time;
  }
}

TEST(Units, LeaveTheLawsUnchangedToTheLastBit) {
  const Model baseline = baseline_of(mhd_model(2), Scheme::relaxed_flux);
  for (const Model* model :
       {&scalar_model(), &gas_model(3), &mhd_model(2), &odd_model(), &baseline}) {
    Units typical{{}, {}, {}, 3e-7, 2e5};
    for (int i = 0; i < model->scalars(); ++i) typical.fields.push_back(1e4 * (i + 1));
    typical.parameters.assign(model->parameters.scalars.size(), 1e-3);
    typical.coefficients.assign(model->coefficients.scalars.size(), 50);
    const Units units = choose_units(*model, typical);

    Graph graph(model->nodes.view());
    const auto plain = [](const Node& leaf) {
      return 2 + std::sin(static_cast<int>(leaf.op) + 3.1 * leaf.a + leaf.b);
    };
    const auto scaled = [&](const Node& leaf) {
      // A gradient is that of W, which its weight gives the unit of Q.
      const Node weight = model->nodes[leaf.op == Op::state_gradient ? model->weight[leaf.a] : 0];
      return plain(leaf) * unit_of(leaf, units) /
             (weight.op == Op::parameter ? unit_of(weight, units) : 1);
    };
    const Values flux = flux_of_state(graph, *model);
    for (int k = 0; k < std::ssize(flux); ++k) {
      const int i = k / model->dimensions;
      const Values laws = {flux[k], graph[model->source[i]]};
      const double rate = units.fields[i] / units.time;
      EXPECT_EQ(evaluate(laws, scaled)[0], evaluate(laws, plain)[0] * rate * units.length);
      EXPECT_EQ(evaluate(laws, scaled)[1], evaluate(laws, plain)[1] * rate);
    }
  }
}

TEST(Units, ComeNearTheTypicalSizesAndFillInThoseUnknown) {
  // A nebula at rest: 1e-20 kg/m^3, 1e4 m/s, cells of 1e15 m.
  const Units units =
      choose_units(gas_model(2), {{1e-20, 0, 0, 1e-12}, {1.4, 0, 0, 0}, {}, 1e15, 1e11});
  const auto octaves = [](double unit, double size) { return std::abs(std::log2(unit / size)); };
  EXPECT_LT(octaves(units.fields[0], 1e-20), 3);
  EXPECT_LT(octaves(units.fields[1], 1e-16), 3);
  EXPECT_LT(octaves(units.fields[3], 1e-12), 3);
  EXPECT_LT(octaves(units.length, 1e15), 3);
  EXPECT_LT(octaves(units.time, 1e11), 3);
  EXPECT_EQ(units.parameters[0], 1);
}

TEST(Units, ALiteralPinsWhatItIsAddedTo) {
  const Units units = choose_units(odd_model(), {{1e6}, {0, 0, 0, 0}, {0}, 1e-3, 1e3});
  EXPECT_EQ(units.fields[0], 1);  // 1 - s
  EXPECT_EQ(units.time, 1);       // sin(t)
  EXPECT_EQ(units.length, 1.0 / 1024);
}

}  // namespace
}  // namespace fluxlb::test
