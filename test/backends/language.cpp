// What `verify` makes of the forms that a listing may take.
#include <fluxlb/fluxlb.hpp>

#include "../../systems/closures.hpp"
#include "support/cases.hpp"
#include "support/compiled.hpp"

namespace fluxlb::test {
namespace {

template <class System>
Verification second_order(const std::string& walls = "", int cells = 32) {
  VerifyOptions options;
  options.resolutions = {cells, 2 * cells};
  options.end = 0.25;
  options.walls = walls;
  Verification result = detail::verify(forced<System>(), options);
  for (const Convergence& field : result.fields) EXPECT_GT(field.l2_order, 1.85) << field.name;
  return result;
}

struct Well {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("well");
    auto P = eqs.state("P");
    auto drift = eqs.x() + 0.1 * grad(eqs.field("V", 0.0)) + eqs.parameter("wind", 0.0);
    eqs.add(dt(P) == div(drift * P + 0.1 * grad(P)));
    eqs.reconstruct_gradients(P);
    eqs.boundary("lid", no_flux(P));
    return eqs.compile();
  }
};

TEST(Verify, TakesLawsThatHoldThePositionAndNamesWhatIsSwitchedOff) {
  EXPECT_THAT(second_order<Well>().untested, testing::ElementsAre("wind"));
}

TEST(Verify, TakesTheListingsOwnWalls) {
  second_order<Well>("lid");
  second_order<Well>("held");
  EXPECT_THROW(second_order<Well>("lad"), InputError);
}

struct Chain {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("chain");
    auto c = eqs.states<3>("c");
    auto supply = eqs.let(0);
    for (int i = 0; i < 3; ++i) {
      auto decay = eqs.parameter(Numbered("k", i), 1.0 + i) * c[i];
      eqs.add(dt(c[i]) == div(0.02 * grad(c[i])) + supply - decay);
      eqs.reconstruct_gradients(c[i]);
      supply = eqs.let(decay);
    }
    return eqs.compile();
  }
};

TEST(Language, SpeciesAreDeclaredInALoop) {
  EXPECT_EQ(second_order<Chain>().fields[2].name, "c_2");
}

struct Curvature {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("curvature");
    auto h = eqs.state("h");
    eqs.add(dt(h) == div(0.05 * grad(h) / sqrt(1 + grad(h) * grad(h))));
    eqs.reconstruct_gradients(h);
    return eqs.compile();
  }
};

TEST(Language, AFluxNeedNotBeLinearInTheGradient) {
  second_order<Curvature>();
  second_order<Curvature>("held");
}

struct Film {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("film");
    auto h = eqs.state("h");
    auto p = eqs.quantity("p", -div(grad(h)));
    eqs.add(dt(h) == div(1e-3 * h * h * h * grad(p)));
    eqs.reconstruct_gradients(p);
    eqs.boundary("wall", no_flux(h));
    return eqs.compile();
  }
};

TEST(Language, AFourthDerivativeConvergesWithAndWithoutWalls) {
  second_order<Film>();
  second_order<Film>("wall");
  second_order<Film>("held");
}

struct Elastic {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("elastic");
    auto v = eqs.vector("v");
    auto stress = eqs.symmetric_tensor("stress");
    eqs.add(eqs.field("rho") * dt(v) == div(stress),
            dt(stress) == div(v) * eye<2>() + grad(v) + transpose(grad(v)));
    return eqs.compile();
  }
};

TEST(Language, ATensorMayBeAField) { second_order<Elastic>(); }

struct Wale {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("wale");
    auto u = eqs.vector("u");
    eqs.add(dt(u) == div((0.01 + closures::wale<2>(0.1, u)) * (grad(u) + transpose(grad(u)))));
    eqs.reconstruct_gradients(u);
    eqs.manufactured(u == 0.2 * closures::vector_wave(eqs));
    return eqs.compile();
  }
};

TEST(Language, WalesEddyViscosityConverges) { second_order<Wale>(); }

}  // namespace
}  // namespace fluxlb::test
