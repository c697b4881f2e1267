// Large eddies of an isothermal flow, with Smagorinsky's eddy viscosity. The mixing length is his
// constant times the cells' width.
#include <fluxlb/fluxlb.hpp>

#include "closures.hpp"

using namespace fluxlb;

struct LargeEddy3D {
  static constexpr auto declare() {
    ConservationLaws<3> eqs("large_eddy_3d");
    eqs.unit_density();
    auto rho = eqs.state("rho", dim::density, 1.0);
    auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
    auto mu = eqs.parameter("mu", dim::viscosity, 0.02);
    auto mixing_length = eqs.parameter("mixing_length", dim::length, 0.05);
    auto c_s = eqs.parameter("c_s", dim::velocity, 0.5);
    auto force = eqs.parameter("force", dim::force / dim::volume, {0, 0, 0});
    auto gravity = eqs.parameter("gravity", dim::acceleration, {0, 0, 0});

    auto u = eqs.quantity("u", rhou / rho);
    auto p = eqs.quantity("p", c_s * c_s * (rho - 1));
    auto nu_eddy = eqs.quantity("nu_eddy", closures::smagorinsky(mixing_length, u));
    eqs.quantity("kinetic_energy", 0.5 * rho * dot(u, u));
    eqs.quantity("vorticity", curl(u));
    auto sigma = closures::viscous_stress<3>(mu + rho * nu_eddy, u);

    eqs.add(dt(rho) + div(rhou) == 0,
            dt(rhou) + div(outer(rhou, u) - sigma) + grad(p) == force + rho * gravity);
    eqs.reconstruct_gradients(u);
    eqs.require_positive(rho);
    eqs.boundary("wall", u == 0, no_flux(rho));

    eqs.manufactured(rho == 1 + 0.1 * closures::wave(eqs, {0, 0, 0}),
                     u == 0.2 * closures::vector_wave(eqs));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<LargeEddy3D>(argc, argv); }
