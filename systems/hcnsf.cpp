// The homogenised compressible Navier-Stokes-Fourier equations: an ideal gas in and around a porous
// solid that moves at u_s. The porosity is 1 in the free gas and 0 in the solid.
#include "closures.hpp"
using namespace fluxlb;

struct Hcnsf {
  static constexpr auto declare() {
    ConservationLaws<3> eqs("hcnsf");

    auto rho = eqs.state("rho", dim::density, 1.0);
    auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
    auto E = eqs.state("E", dim::energy / dim::volume, 1.75);

    auto gamma = eqs.parameter("gamma", dim::one, 1.4);
    auto mu = eqs.parameter("mu", dim::viscosity, 0.01);
    auto K = eqs.parameter("K", dim::viscosity, 0.01);
    auto k = eqs.parameter("k", dim::density / dim::time, 2.0);
    auto u_s = eqs.parameter("u_s", dim::velocity, {0.1, 0, 0});
    auto Temp_wall = eqs.parameter("Temp_wall", dim::energy / dim::mass, 0.7);
    auto force = eqs.parameter("force", dim::force / dim::volume, {0, 0, 0});
    auto gravity = eqs.parameter("gravity", dim::acceleration, {0, 0, 0});
    auto porosity = eqs.field("porosity", dim::one, 1.0);

    auto u = eqs.quantity("u", rhou / rho);
    auto p = eqs.quantity("p", closures::ideal_gas_pressure(gamma, rho, u, E));
    auto Temp = eqs.quantity("Temp", p / rho);
    eqs.quantity("vorticity", curl(u));

    auto sigma = closures::viscous_stress<3>(porosity * mu, u);
    auto q = closures::heat_flux(porosity * K, Temp);
    auto drag = k * (1 - porosity) * (u_s - u);

    eqs.add(dt(rho) + div(rhou) == 0,
            dt(rhou) + div(outer(rhou, u) + p * eye<3>() - sigma) == drag + force + rho * gravity,
            dt(E) + div((E + p) * u - sigma * u + q) ==
                dot(drag, u_s) + dot(force, u) + dot(gravity, rhou));
    eqs.reconstruct_gradients(u, Temp);
    eqs.require_positive(rho, p);
    eqs.boundary("wall", u == 0, no_flux(rho), no_flux(p));
    eqs.boundary("isothermal_wall", u == 0, no_flux(rho), Temp == Temp_wall);

    // Without the phase, the peaks of the error would lie just between the centres of 16 cells.
    auto a = 2 * pi * eqs.x()[0] + 0.15 - eqs.t();
    auto b = 2 * pi * eqs.x()[1] + 0.15;
    auto e = 2 * pi * eqs.x()[2] + 0.15;
    eqs.manufactured(porosity == 0.8 + 0.1 * cos(a) * cos(b) * cos(e),
                     rho == 1 + 0.1 * sin(a) * sin(b) * sin(e),
                     p == 0.7 + 0.07 * cos(a) * cos(b) * cos(e),
                     u == vec(0.2 * sin(a) * cos(b) * cos(e), -0.1 * cos(a) * sin(b) * cos(e),
                              0.1 * cos(a) * cos(b) * sin(e)));
    eqs.verify_steps(15, 1);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<Hcnsf>(argc, argv); }
