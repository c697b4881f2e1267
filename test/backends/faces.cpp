// Conditions on the faces of the grid.
#include <fmt/format.h>

#include "support/cases.hpp"

namespace fluxlb::test {
namespace {

/// One problem on 5 x 7 x 9 cells, turned so that its own x, y and z lie along `axis` and the two
/// that follow, and mirrored along the first if `flipped`.
struct Turned {
  int axis;
  bool flipped;

  int along(int own) const { return (axis + own) % 3; }
  std::string formula(const std::string& text) const {
    const std::string first = fmt::format(fmt::runtime(flipped ? "(0.5 - {})" : "{}"), "xyz"[axis]);
    return fmt::format(fmt::runtime(text), fmt::arg("x", first), fmt::arg("y", "xyz"[along(1)]),
                       fmt::arg("z", "xyz"[along(2)]));
  }
  Formulas formulas(const Formulas& own) const {
    Formulas turned = own;
    for (auto& [name, components] : turned) {
      const bool vector = components.size() == 3;
      for (int k = 0; const Formula& component : own.at(name)) {
        components[vector ? along(k) : 0] = fmt::format(
            "{}({})", vector && k == 0 && flipped ? "-" : "", formula(component.text()));
        ++k;
      }
    }
    return turned;
  }

  /// rho, rhou and E after 25 steps, turned back.
  std::vector<double> run(const Boundary& tested) const {
    Setup setup;
    std::vector<int> cells(3);
    for (int own = 0; own < 3; ++own) cells[along(own)] = 5 + 2 * own;
    setup.domain = box_of(cells, 0.1);
    setup.time.step = 0.01;
    setup.initial = formulas({{"rho", {"1 + 0.05 * {x} * sin(2 * pi * {y} / 0.7)"}},
                              {"u", {"0.05", "0.02 * {x}", "0.03 * cos(2 * pi * {z} / 0.9)"}},
                              {"p", {"0.7 + 0.02 * {x}"}}});
    const auto face = [&](bool upper) {
      return fmt::format("{}_{}", "xyz"[axis], upper ? "max" : "min");
    };
    setup.boundary[face(flipped)] = {tested.type, formulas(tested.held), formulas(tested.flux),
                                     tested.no_flux};
    setup.boundary[face(!flipped)] = of_type("wall");
    Solver solver = start(gas_3d(), setup);
    solver.step(25);

    const Box grid = solver.grid().box();
    const Box own{{}, {5, 7, 9}};
    const std::vector<double> values = solver.read({"rho", "rhou", "E"}, grid);
    std::vector<double> back;
    for (const int scalar : {0, 1 + along(0), 1 + along(1), 1 + along(2), 4}) {
      for (std::int64_t i = 0; i < own.size(); ++i) {
        Cell cell{};
        for (int k = 0; k < 3; ++k) cell[along(k)] = own.cell(i)[k];
        if (flipped) cell[axis] = 4 - cell[axis];
        back.push_back((flipped && scalar == 1 + axis ? -1 : 1) *
                       values[scalar * grid.size() + grid.index(cell)]);
      }
    }
    return back;
  }
};

TEST(Faces, EachKindIsTheSameAlongEveryAxisAndOnEitherSide) {
  const std::vector<Boundary> kinds{
      of_type("wall"),
      of_type("wall", {{"u", {0, "0.1 * t", "0.02 * {y}"}}, {"Temp", {"0.75"}}}),
      {"wall", {}, {{"E", {"0.01 * (1 + {z})"}}}, {}},
      {"", {}, {{"rhou", {0.7, 0.01, 0}}}, {"rho", "E"}},
      of_type("symmetry"),
      of_type("slip", {{"Temp", {0.72}}}),
      of_type("inflow", {{"u", {0.06, 0, 0.01}}, {"Temp", {0.7}}}),
      of_type("outflow", {{"p", {0.69}}}),
      of_type("outflow")};
  std::vector<double> previous;
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    const std::vector<double> first = Turned{0, false}.run(kinds[kind]);
    if (kind > 0) {
      EXPECT_GT(largest_difference(first, previous), 1e-5)
          << "kind " << kind << " does nothing new";
    }
    previous = first;
    for (int other = 1; other < 6; ++other) {
      EXPECT_LT(largest_difference(first, Turned{other / 2, other % 2 == 1}.run(kinds[kind])),
                1e-12)
          << kind << ", " << other;
    }
  }
}

// At Mach 0.8, between a cold wall at rest and a hot one that moves. The pressure is uniform.
TEST(Faces, CompressibleCouetteFlowConvergesAtSecondOrder) {
  const auto errors = [](int n) {
    fluxlb::Setup setup;
    setup.parameters = {{"mu", {0.05}}, {"K", {0.1}}};
    setup.domain = box_of({1, n}, 1.0 / n);
    setup.initial = {
        {"p", {0.7}}, {"u", {"0.8 * y", 0}}, {"Temp", {"0.7 + 0.1 * y + 0.16 * y * (1 - y)"}}};
    setup.boundary = {{"y_min", of_type("wall", {{"Temp", {0.7}}})},
                      {"y_max", of_type("wall", {{"u", {0.8, 0}}, {"Temp", {0.8}}})}};
    Solver solver = start(gas(), setup);
    solver.advance_to(15);
    return std::pair(error_of(solver, "u_x", [](const Point& x) { return 0.8 * x[1]; }),
                     error_of(solver, "Temp", [](const Point& x) {
                       return 0.7 + 0.1 * x[1] + 0.16 * x[1] * (1 - x[1]);
                     }));
  };
  const auto [coarse_u, coarse_t] = errors(12);
  const auto [fine_u, fine_t] = errors(48);
  EXPECT_GT(std::log2(coarse_u / fine_u) / 2, 1.9) << coarse_u << ", " << fine_u;
  EXPECT_GT(std::log2(coarse_t / fine_t) / 2, 1.9) << coarse_t << ", " << fine_t;
}

TEST(Faces, TheWallsOfAChannelBearTheBodyForce) {
  fluxlb::Setup setup;
  setup.parameters = {{"mu", {0.05}}, {"force", {0.01, 0}}};
  setup.domain = box_of({5, 20}, 0.05);
  setup.initial = {{"rho", {1}}, {"u", {0}}};
  setup.boundary = {{"y_min", of_type("wall")}, {"y_max", of_type("wall")}};
  Solver solver = start(flow(), setup);
  solver.advance_to(60);
  for (const BoundaryFlux& wall : solver.boundary_fluxes())
    EXPECT_NEAR(wall.flux[1], 0.01 * 0.25 / 2, 1e-12) << wall.name;
  EXPECT_LT(error_of(solver, "u_x", [](const Point& x) { return 0.1 * x[1] * (1 - x[1]); }), 1e-4);
}

TEST(Faces, AClosedBoxKeepsItsMass) {
  fluxlb::Setup setup = stirred_flow(19, 24);
  setup.boundary["x_min"] = setup.boundary["x_max"] = of_type("wall");
  for (const auto& [precision, tolerance] :
       {std::pair(Precision::double_precision, 1e-14), {Precision::single_precision, 1e-7}}) {
    Solver solver = start(flow(), setup, precision);
    const double mass = solver.totals({"rho"})[0];
    solver.step(2000);
    EXPECT_NEAR(solver.totals({"rho"})[0], mass, tolerance);
  }
}

TEST(Faces, AGivenFluxEntersExactly) {
  fluxlb::Setup setup;
  setup.parameters = {{"k", {0}}, {"v", {0}}};
  setup.domain = box_of({10, 8}, 0.1);
  setup.initial = {{"c", {1}}};
  setup.boundary = {{"x_min", of_type("wall")}, {"x_max", {"", {}, {{"c", {"y * t"}}}, {}}}};
  Solver solver = start(scalar(), setup);
  solver.advance_to(2);
  EXPECT_NEAR(solver.totals({"c"})[0], 0.8 + 0.32 * 2, 1e-13);
}

TEST(Faces, APlaneOfSymmetryIsAMirror) {
  fluxlb::Setup setup;
  setup.time.step = 0.01;
  setup.domain = box_of({32, 8}, 1.0 / 16);
  setup.initial = {{"rho", {"1 + 0.01 * cos(pi * x)"}},
                   {"u", {"0.02 * sin(pi * x)", "0.02 * cos(pi * x) * sin(4 * pi * y)"}}};
  Solver whole = start(flow(), setup);
  setup.domain = box_of({16, 8}, 1.0 / 16);
  setup.boundary = {{"x_min", of_type("symmetry")}, {"x_max", of_type("slip")}};
  Solver half = start(flow(), setup);
  whole.step(200);
  half.step(200);
  // Only the start differs: its differences are one-sided at a face.
  EXPECT_LT(largest_difference(whole.read({"rho", "u"}, half.grid().box()),
                               half.read({"rho", "u"}, half.grid().box())),
            2e-5);
}

TEST(Faces, PoiseuilleFlowPassesFromInflowToOutflow) {
  fluxlb::Setup setup;
  setup.parameters = {{"mu", {0.01}}, {"c_s", {2}}};
  setup.domain = box_of({48, 24}, 1.0 / 24);
  setup.initial = {{"rho", {1}}, {"u", {"0.4 * y * (1 - y)", 0}}};
  setup.boundary = {{"x_min", of_type("inflow", {{"u", {"0.4 * y * (1 - y)", 0}}})},
                    {"x_max", of_type("outflow", {{"p", {0}}})},
                    {"y_min", of_type("wall")},
                    {"y_max", of_type("wall")}};
  Solver solver = start(flow(), setup);
  solver.advance_to(100);
  EXPECT_LT(error_of(solver, "u_x", [](const Point& x) { return 0.4 * x[1] * (1 - x[1]); }), 3e-4);
  EXPECT_LT(error_of(solver, "p", [](const Point& x) { return 0.008 * (2 - x[0]); }), 2e-4);
  const std::vector<BoundaryFlux> fluxes = solver.boundary_fluxes();
  EXPECT_NEAR(fluxes[1].flux[0], 0.4 / 6, 5e-4);
  EXPECT_NEAR(fluxes[0].flux[0] + fluxes[1].flux[0], 0, 1e-5);
}

}  // namespace
}  // namespace fluxlb::test
