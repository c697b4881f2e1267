// Isothermal flow in the plane. It is nearly incompressible where the speed is well below c_s.
#include "closures.hpp"
using namespace fluxlb;

struct NavierStokes {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("navier_stokes");
    eqs.unit_density();

    auto rho = eqs.state("rho", dim::density, 1.0);
    auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);

    auto mu = eqs.parameter("mu", dim::viscosity, 0.02);
    auto c_s = eqs.parameter("c_s", dim::velocity, 0.5);
    auto force = eqs.parameter("force", dim::force / dim::volume, {0, 0});
    auto gravity = eqs.parameter("gravity", dim::acceleration, {0, 0});

    auto u = eqs.quantity("u", rhou / rho);
    auto p = eqs.quantity("p", c_s * c_s * (rho - 1));
    eqs.quantity("vorticity", curl(u));
    auto sigma = closures::viscous_stress<2>(mu, u);

    eqs.add(dt(rho) + div(rhou) == 0,
            dt(rhou) + div(outer(rhou, u) + p * eye<2>() - sigma) == force + rho * gravity);
    eqs.reconstruct_gradients(u);
    eqs.require_positive(rho);
    eqs.boundary("wall", u == 0, no_flux(rho));

    auto a = 2 * pi * eqs.x()[0] - eqs.t();
    auto b = 2 * pi * eqs.x()[1];
    eqs.manufactured(rho == 1 + 0.1 * sin(a) * sin(b),
                     u == vec(0.2 * sin(a) * cos(b), -0.1 * cos(a) * sin(b)));
    eqs.verify_steps(1.0 / 12, 2);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<NavierStokes>(argc, argv); }
