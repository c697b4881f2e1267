// The Allen-Cahn equation: an order parameter that separates into the phases -1 and +1.
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct AllenCahn {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("allen_cahn");

    auto phi = eqs.state("phi", dim::one, 0.0);

    auto D = eqs.parameter("D", dim::diffusivity, 0.01);
    auto k = eqs.parameter("k", dim::frequency, 1.0);

    eqs.add(dt(phi) == div(D * grad(phi)) + k * (phi - pow(phi, 3)));
    eqs.reconstruct_gradients(phi);
    eqs.boundary("wall", no_flux(phi));

    auto a = 2 * pi * eqs.x()[0] - eqs.t();
    auto b = 2 * pi * eqs.x()[1];
    eqs.manufactured(phi == 0.8 * sin(a) * sin(b));
    eqs.verify_steps(1.0 / 64, 2);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<AllenCahn>(argc, argv); }
