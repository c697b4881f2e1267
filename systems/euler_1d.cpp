// An inviscid ideal gas in a tube, with shocks.
#include "closures.hpp"
using namespace fluxlb;

struct Euler1D {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("euler_1d");

    auto rho = eqs.state("rho", dim::density, 1.0);
    auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
    auto E = eqs.state("E", dim::energy / dim::volume, 1.75);

    auto gamma = eqs.parameter("gamma", dim::one, 1.4);
    auto force = eqs.parameter("force", dim::force / dim::volume, {0});
    auto gravity = eqs.parameter("gravity", dim::acceleration, {0});

    auto u = eqs.quantity("u", rhou / rho);
    auto p = eqs.quantity("p", closures::ideal_gas_pressure(gamma, rho, u, E));
    eqs.quantity("Temp", p / rho);

    eqs.add(dt(rho) + div(rhou) == 0,
            dt(rhou) + div(outer(rhou, u) + p * eye<1>()) == force + rho * gravity,
            dt(E) + div((E + p) * u) == dot(force, u) + dot(gravity, rhou));
    eqs.positive(rho, p);
    eqs.boundary("wall", u == 0, no_flux(rho), no_flux(E));

    eqs.manufactured(rho == 1 + 0.1 * closures::wave(eqs, {0}),
                     u == 0.2 * closures::vector_wave(eqs),
                     p == 0.7 + 0.07 * closures::wave(eqs, {1}));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<Euler1D>(argc, argv); }
