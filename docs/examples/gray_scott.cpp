// The Gray-Scott reaction: v feeds on u, and the two diffuse at different rates.
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct GrayScott {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("gray_scott");

    auto u = eqs.state("u", dim::one, 0.5);
    auto v = eqs.state("v", dim::one, 0.25);

    auto D_u = eqs.parameter("D_u", dim::diffusivity, 2e-5);
    auto D_v = eqs.parameter("D_v", dim::diffusivity, 1e-5);
    auto rate = eqs.parameter("rate", dim::frequency, 1.0);
    auto feed = eqs.parameter("feed", dim::frequency, 0.04);
    auto kill = eqs.parameter("kill", dim::frequency, 0.06);

    auto reaction = rate * u * v * v;
    eqs.add(dt(u) == div(D_u * grad(u)) - reaction + feed * (1 - u),
            dt(v) == div(D_v * grad(v)) + reaction - (feed + kill) * v);
    eqs.reconstruct_gradients(u, v);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<GrayScott>(argc, argv); }
