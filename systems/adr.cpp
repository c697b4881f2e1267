// A scalar that is advected, diffuses and decays.
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct Adr {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("adr");

    auto c = eqs.state("c", dim::amount / dim::volume, 1.0);

    auto v = eqs.parameter("v", dim::velocity, {0.2, 0.1});
    auto D = eqs.parameter("D", dim::diffusivity, 0.01);
    auto k = eqs.parameter("k", dim::frequency, 1.0);

    eqs.add(dt(c) + div(v * c - D * grad(c)) == -k * c);
    eqs.reconstruct_gradients(c);
    eqs.boundary("wall", no_flux(c));

    auto a = 2 * pi * eqs.x()[0] - eqs.t();
    auto b = 2 * pi * eqs.x()[1];
    eqs.manufactured(c == 1 + 0.5 * sin(a) * cos(b));
    eqs.verify_steps(1.0 / 48, 2);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<Adr>(argc, argv); }
