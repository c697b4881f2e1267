// Buoyant flow in the plane, in the Boussinesq approximation. It is nearly incompressible where the
// speed is well below c_s.
#include "closures.hpp"
using namespace fluxlb;

struct Boussinesq {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("boussinesq");
    eqs.unit_density();

    auto rho = eqs.state("rho", dim::density, 1.0);
    auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
    auto heat = eqs.state("heat", dim::density * dim::temperature, 0.0);

    auto mu = eqs.parameter("mu", dim::viscosity, 0.02);
    auto alpha = eqs.parameter("alpha", dim::diffusivity, 0.02);
    auto c_s = eqs.parameter("c_s", dim::velocity, 0.5);
    auto g = eqs.parameter("g", dim::acceleration, {0, -1});
    auto beta = eqs.parameter("beta", dim::one / dim::temperature, 0.1);
    auto Temp_ref = eqs.parameter("Temp_ref", dim::temperature, 0.0);
    auto force = eqs.parameter("force", dim::force / dim::volume, {0, 0});

    auto u = eqs.quantity("u", rhou / rho);
    auto p = eqs.quantity("p", c_s * c_s * (rho - 1));
    auto Temp = eqs.quantity("Temp", heat / rho);
    eqs.quantity("vorticity", curl(u));

    auto sigma = closures::viscous_stress<2>(mu, u);
    auto buoyancy = -beta * g * (heat - rho * Temp_ref);

    eqs.add(dt(rho) + div(rhou) == 0,
            dt(rhou) + div(outer(rhou, u) + p * eye<2>() - sigma) == buoyancy + force,
            dt(heat) + div(heat * u + closures::heat_flux(alpha, Temp)) == 0);
    eqs.reconstruct_gradients(u, Temp);
    eqs.require_positive(rho);
    eqs.boundary("wall", u == 0, no_flux(rho), no_flux(heat));
    eqs.boundary("isothermal_wall", u == 0, no_flux(rho), Temp == Temp_ref);

    eqs.manufactured(rho == 1 + 0.1 * closures::wave(eqs, {0, 0}),
                     u == 0.2 * closures::vector_wave(eqs), Temp == closures::wave(eqs, {1, 1}));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<Boussinesq>(argc, argv); }
