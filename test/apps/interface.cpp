// The public C++ interface, on a system that is not shipped.
#include <cmath>

#include <fluxlb/fluxlb.hpp>

#include "scratch.hpp"

namespace {

using namespace fluxlb;

/// It states no exact solution.
struct Heat {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("heat");
    auto heat = eqs.state("heat", dim::one, 1.0);
    auto D = eqs.parameter("D", dim::diffusivity, 0.02);
    eqs.quantity("twice", 2 * heat);
    eqs.add(dt(heat) == div(D * grad(heat)));
    eqs.reconstruct_gradients(heat);
    return eqs.compile();
  }
};

fluxlb::Setup plate(int cells, const Formula& initial) {
  fluxlb::Setup setup;
  setup.domain = {.origin = {}, .size = {1, 1}, .cells = {cells, cells}};
  setup.initial["heat"] = {initial};
  return setup;
}

TEST(Interface, VerifiesASystemWithoutAnExactSolution) {
  const Verification result = verify<Heat>({.resolutions = {32, 16}, .end = 0.5});
  EXPECT_THAT(result.resolutions, testing::ElementsAre(16, 32));
  EXPECT_EQ(result.steps[1], 4 * result.steps[0]);
  EXPECT_TRUE(result.passed());
  EXPECT_NEAR(result["heat"].l2_order, std::log2(result["heat"].l2[0] / result["heat"].l2[1]),
              1e-12);
  EXPECT_NEAR(result["grad(heat)"].l2_order, 2, 0.3);
}

TEST(Interface, FailsAStudyWhoseDampingDoesNotShrink) {
  VerifyOptions options{.resolutions = {16, 32}, .steps = StepRule{1, 2}};
  options.relaxation.tau["heat"] = 0.55;
  EXPECT_THAT(verify<Heat>(options).failures(), testing::ElementsAre("heat"));
}

TEST(Interface, ProbesBetweenCentresAndAcrossThePeriod) {
  const Simulation<Heat> solver(plate(8, "x + 10 * y"));
  EXPECT_THAT(probe(solver, {0.3, 0.71}), testing::ElementsAre(testing::DoubleNear(7.4, 1e-13),
                                                               testing::DoubleNear(14.8, 1e-13)));
  EXPECT_NEAR(probe(solver, {0, 1}, {"heat"})[0], 5.5, 1e-13);
  EXPECT_THAT([&] { probe(solver, {1.1, 0}); }, refused_with("outside the domain"));
}

TEST(Interface, LoadsACaseAndRestartsIt) {
  const Scratch scratch;
  const Case loaded = load_case<Heat>(scratch.write("case.toml", R"toml(
    domain = { size = [1, 1], cells = [9, 9] }
    time = { end = "100 * D" }
    initial.twice = "sin(2 * pi * x)"
    solid.pin = { shape = { type = "sphere", centre = [0.5, 0.5], radius = 0.2 }, heat = "t" }
  )toml"));
  EXPECT_EQ(loaded.end, 2);
  Simulation<Heat> first(loaded.setup);
  first.step(7);
  write_checkpoint(first, scratch / "seven.h5");
  first.step(13);

  Solver second = restart<Heat>(loaded.setup, scratch / "seven.h5");
  second.step(13);
  EXPECT_EQ(second.time(), first.time());
  EXPECT_THAT(second.read("heat"),
              testing::Pointwise(testing::NanSensitiveDoubleEq(), first.read("heat")));
}

TEST(Interface, RefinesAnEarlierOutputAtSecondOrder) {
  const Scratch scratch;
  const char* const wave = "sin(2 * pi * x) * cos(2 * pi * y)";
  const std::vector<double> exact = Simulation<Heat>(plate(96, wave)).read("heat");
  for (const int cells : {16, 32, 96, 288}) {
    write_vtk(Simulation<Heat>(plate(cells, wave)), scratch / "earlier.vti");
    fluxlb::Setup setup = plate(96, 0);
    setup.initial["heat"] = read_array(scratch / "earlier.vti", "heat", setup.domain);
    const double bound =
        cells < 96 ? M_PI * M_PI / (cells * cells) : 1e-14;  // h^2 f'' / 8 per axis
    EXPECT_THAT(Simulation<Heat>(setup).read("heat"),
                testing::Pointwise(testing::DoubleNear(bound), exact));
  }
}

TEST(Interface, ReportsFailedWrites) {
  const Scratch scratch;
  const Simulation<Heat> solver(plate(4, 1));
  const std::string path = scratch / "missing/file";
  const auto failed = testing::ThrowsMessage<RunError>(testing::HasSubstr("cannot write " + path));
  EXPECT_THAT([&] { write_vtk(solver, path); }, failed);
  EXPECT_THAT([&] { write_csv(solver, path); }, failed);
  EXPECT_THAT([&] { write_png(solver, path, {"heat"}); }, failed);
  EXPECT_THAT([&] { write_checkpoint(solver, path); }, failed);
}

}  // namespace
