// Powell's terms where div B is not zero, and what happens without R. The listing gives no exact
// solution, so the one that is built has a divergence.
#include <gtest/gtest.h>

#include <fluxlb/fluxlb.hpp>

namespace fluxlb::test {
namespace {

template <int powell>
struct Mhd {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("mhd");
    auto rho = eqs.state("rho", 1.0);
    auto rhou = eqs.vector("rhou", {0.3, 0.2});
    auto E = eqs.state("E", 1.5);
    auto B = eqs.vector("B", {0.6, 0.4});
    auto nu = eqs.parameter("nu", 0.02);

    auto u = rhou / rho;
    auto p = 2.0 / 3 * (E - 0.5 * rho * dot(u, u) - 0.5 * dot(B, B));
    auto Temp = p / rho;
    auto total = p + 0.5 * dot(B, B);
    auto tau = nu * (grad(u) + transpose(grad(u)) - 2.0 / 3 * div(u) * eye<2>());
    auto monopoles = -powell * div(B);
    eqs.add(dt(rho) + div(rhou) == 0,
            dt(rhou) + div(outer(rhou, u) + total * eye<2>() - outer(B, B) - tau) == monopoles * B,
            dt(E) + div((E + total) * u - B * dot(u, B) - tau * u - nu * grad(Temp) +
                        cross(nu * curl(B), B)) ==
                monopoles * dot(u, B),
            dt(B) + div(outer(B, u) - outer(u, B) - nu * grad(B)) == monopoles * u);
    eqs.reconstruct_gradients(u, Temp, B);
    return eqs.compile();
  }
};

template <int powell, bool coupled>
struct Code {
  static constexpr detail::Program program = detail::program_of(
      detail::model_of<Mhd<1>>, detail::model_of<Mhd<powell>>, {Scheme::corrected, true, coupled});
};

/// The manufactured source comes from the right laws, whatever the kernel.
template <int powell, bool coupled>
Verification study() {
  detail::CompiledSystem system{&detail::model_of<Mhd<1>>, {}};
  system.schemes[0] = {system.model, {}, detail::kernels_of<Code<powell, coupled>, double>()};
  return detail::verify(system,
                        {.resolutions = {24, 36, 54}, .end = 0.25, .steps = StepRule{0.5, 2}});
}

TEST(GradientSource, ConvergesAtSecondOrder) {
  for (const Convergence& field : study<1, true>().fields)
    EXPECT_GT(field.l2_order, 1.9) << field.name;
}

TEST(GradientSource, DoesNotConvergeWithItsSignFlipped) {
  const Verification flipped = study<-1, true>();
  EXPECT_LT(flipped["B"].l2_order, 0.5);
  EXPECT_GT(flipped["B"].l2.back(), 1e-2);
}

TEST(Reconstruction, DoesNotConvergeWithoutR) {
  // Either its error stays, or it blows up.
  try {
    EXPECT_LT((study<1, false>()["rhou"].l2_order), 0.5);
  } catch (const RunError& error) {
    EXPECT_NE(std::string(error.what()).find("NaN"), std::string::npos);
  }
}

}  // namespace
}  // namespace fluxlb::test
