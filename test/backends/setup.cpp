// From a set-up to a state, and each way in which a set-up is refused.
#include <set>

#include "support/cases.hpp"

namespace fluxlb::test {
namespace {

Setup resting_gas() {
  Setup setup;
  setup.domain = box_of({6, 4}, 0.25);
  setup.initial = {{"rho", {1}}, {"u", {0}}, {"p", {0.7}}};
  return setup;
}

TEST(InitialData, AnySetThatFixesTheStateWillDo) {
  const Formulas all{
      {"rho", {"1e-3 * (1 + x)"}}, {"rhou", {"1e-3 * (1 + x) * 30 * y", "-0.02 * (1 + x)"}},
      {"u", {"30 * y", -20}},      {"p", {1e5}},
      {"Temp", {"1e8 / (1 + x)"}}, {"E", {"2.5e5 + 5e-4 * (1 + x) * (900 * y^2 + 400)"}}};
  const std::vector<std::vector<std::string>> sets{{"rho", "rhou", "E"},    {"rho", "u", "p"},
                                                   {"rho", "rhou", "Temp"}, {"p", "u", "Temp"},
                                                   {"p", "rhou", "Temp"},   {"E", "u", "Temp"}};
  for (const auto& names : sets) {
    fluxlb::Setup setup = resting_gas();
    setup.initial.clear();
    for (const std::string& name : names) setup.initial[name] = all.at(name);
    const Solver solver = start(gas(), setup);
    EXPECT_LT(error_of(solver, "rho", [](const Point& x) { return 1e-3 * (1 + x[0]); }), 1e-15)
        << names[0] << names[1] << names[2];
    EXPECT_LT(error_of(solver, "u_x", [](const Point& x) { return 30 * x[1]; }), 1e-8);
    EXPECT_LT(error_of(solver, "p", [](const Point&) { return 1e5; }), 1e-9);
  }
}

void expect_refused(const std::string& key, const std::string& cause,
                    const std::function<void(Setup&)>& spoil) {
  Setup setup = resting_gas();
  spoil(setup);
  try {
    start(gas(), setup);
    ADD_FAILURE() << "accepted: " << cause;
  } catch (const InputError& error) {
    EXPECT_EQ(error.key(), key) << error.what();
    EXPECT_THAT(error.what(), testing::HasSubstr(cause));
  }
}

TEST(Refused, ABadDomain) {
  expect_refused("domain.cells", "needs 2 values, not 1", [](auto& s) { s.domain.cells = {4}; });
  expect_refused("domain.cells", "not between 1 and", [](auto& s) { s.domain.cells = {0, 4}; });
  expect_refused("domain.size", "not a positive length", [](auto& s) { s.domain.size = {-1, 1}; });
  expect_refused("domain.stretch.z", "axis", [](auto& s) { s.domain.stretch["z"].map = "s"; });
  expect_refused("domain.stretch.x", "or zones", [](auto& s) { s.domain.stretch["x"] = {}; });
  expect_refused("domain.cells", "needs 1.6e+11 GB", [](auto& s) {
    s.domain = box_of({1000000000, 1000000000}, 1);
  });
}

TEST(Refused, BadParameters) {
  expect_refused("parameters.gama", "did you mean 'gamma'",
                 [](auto& s) { s.parameters["gama"] = {1}; });
  expect_refused("parameters.force", "needs 2 values",
                 [](auto& s) { s.parameters["force"] = {1}; });
  expect_refused("parameters.mu", "not a finite number",
                 [](auto& s) { s.parameters["mu"] = {NAN}; });
}

TEST(Refused, BadInitialData) {
  expect_refused("initial.temp", "did you mean 'Temp'", [](auto& s) { s.initial["temp"] = {1}; });
  expect_refused("initial", "nothing fixes E", [](auto& s) { s.initial.erase("p"); });
  expect_refused("initial.u_x", "overdetermined", [](auto& s) { s.initial["u_x"] = {1}; });
  expect_refused("initial.vorticity", "holds a gradient",
                 [](auto& s) { s.initial["vorticity"] = {1}; });
  expect_refused("initial.p", "NaN or infinite in cell (4, 0)",
                 [](auto& s) { s.initial["p"] = {"sqrt(1 - x)"}; });
  expect_refused("initial.p", "p must be positive", [](auto& s) { s.initial["p"] = {"0.5 - y"}; });
}

TEST(Refused, BadBoundaries) {
  const auto lid = [](const Boundary& boundary) {
    return [=](auto& s) { s.boundary = {{"y_min", of_type("wall")}, {"y_max", boundary}}; };
  };
  expect_refused("boundary.y_max", "y_min needs a boundary too",
                 [](auto& s) { s.boundary["y_max"] = {}; });
  expect_refused("boundary.z_max", "unknown face", [](auto& s) { s.boundary["z_max"] = {}; });
  expect_refused("boundary.y_max.type", "did you mean 'wall'", lid(of_type("wal")));
  expect_refused("boundary.y_max.type", "an inflow needs", lid(of_type("inflow")));
  expect_refused("boundary.y_max.rho", "overdetermined", lid({"", {{"rho", {1}}}, {}, {"rho"}}));
  expect_refused("boundary.y_max.no_flux", "given twice", lid({"", {}, {{"E", {1}}}, {"E"}}));
  expect_refused("boundary.y_max.u", "NaN", lid(of_type("wall", {{"u", {"log(x - 1)", 0}}})));
  expect_refused("boundary.y_max", "p must be positive", lid(of_type("wall", {{"Temp", {-1}}})));
}

TEST(SetUp, TellsItsProgress) {
  std::set<std::string> stages;
  fluxlb::Setup setup = stirred_flow(13, 11);
  setup.progress = [&](const char* stage, double done) {
    stages.insert(stage);
    EXPECT_THAT(done, testing::AllOf(testing::Ge(0), testing::Le(1)));
  };
  start(flow(), setup);
  EXPECT_GE(stages.size(), 3U);
}

TEST(Refused, BadSolids) {
  const auto solid = [](const std::function<double(const Point&)>& shape) {
    return [=](auto& s) { s.solids = {{"pin", shape, of_type("wall")}}; };
  };
  expect_refused("solid.pin", "covers no cell", solid(ball({0.5, 0.5, 0}, 0.01)));
  expect_refused("solid.pin", "cover every cell", solid(ball({0.5, 0.5, 0}, 10)));
  expect_refused("solid.pin.shape", "NaN",
                 solid([](const Point& x) { return std::log(x[0] - 1); }));
}

}  // namespace
}  // namespace fluxlb::test
