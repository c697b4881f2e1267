// Viscous, resistive magnetohydrodynamics in space, with Powell's source terms.
#include "closures.hpp"
using namespace fluxlb;

struct ResistiveMHD3D {
  static constexpr auto declare() {
    ConservationLaws<3> eqs("resistive_mhd_3d");
    eqs.unit_density();

    auto rho = eqs.state("rho", dim::density, 1.0);
    auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
    auto E = eqs.state("E", dim::energy / dim::volume, 0.93);
    auto B = eqs.vector("B", dim::velocity, {0.2, 0.1, 0.1});

    auto gamma = eqs.parameter("gamma", dim::one, 5.0 / 3);
    auto mu = eqs.parameter("mu", dim::viscosity, 0.005);
    auto K = eqs.parameter("K", dim::viscosity, 0.005);
    auto eta = eqs.parameter("eta", dim::diffusivity, 0.005);
    auto force = eqs.parameter("force", dim::force / dim::volume, {0, 0, 0});
    auto gravity = eqs.parameter("gravity", dim::acceleration, {0, 0, 0});

    auto u = eqs.quantity("u", rhou / rho);
    auto p = eqs.quantity("p", closures::ideal_gas_pressure(gamma, rho, u, E - 0.5 * dot(B, B)));
    auto Temp = eqs.quantity("Temp", p / rho);
    auto current = eqs.quantity("current", curl(B));
    eqs.quantity("vorticity", curl(u));
    eqs.quantity("div_B", div(B));

    auto p_tot = p + 0.5 * dot(B, B);
    auto sigma = closures::viscous_stress<3>(mu, u);
    auto q = closures::heat_flux(K, Temp) + cross(eta * current, B);

    eqs.add(dt(rho) + div(rhou) == 0,
            dt(rhou) + div(outer(rhou, u) + p_tot * eye<3>() - outer(B, B) - sigma) ==
                force + rho * gravity - div(B) * B,
            dt(E) + div((E + p_tot) * u - B * dot(u, B) - sigma * u + q) ==
                dot(force, u) + dot(gravity, rhou) - div(B) * dot(u, B),
            dt(B) + div(outer(B, u) - outer(u, B) - eta * grad(B)) == -div(B) * u);
    eqs.reconstruct_gradients(u, Temp, B);
    eqs.require_positive(rho, p);
    eqs.axial(B);
    eqs.boundary("wall", u == 0, no_flux(rho), no_flux(p));

    eqs.manufactured(rho == 1 + 0.1 * closures::wave(eqs, {0, 0, 0}),
                     u == 0.2 * closures::vector_wave(eqs),
                     p == 0.6 + 0.06 * closures::wave(eqs, {1, 1, 1}),
                     B == vec(0.2, 0.1, 0.1) + 0.01 * curl(closures::vector_wave(eqs)));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<ResistiveMHD3D>(argc, argv); }
