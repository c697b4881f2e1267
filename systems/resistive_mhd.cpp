// Viscous, resistive magnetohydrodynamics in the plane. Powell's source terms carry any divergence
// of B away with the flow.
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct ResistiveMHD {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("resistive_mhd");
    eqs.unit_density();  // densities are multiples of a reference, so B is a velocity

    // Conserved fields: name, dimension, reference value.
    auto rho = eqs.state("rho", dim::mass / dim::volume, 1.0);
    auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
    auto E = eqs.state("E", dim::energy / dim::volume, 0.925);
    auto B = eqs.vector("B", dim::velocity, {0.2, 0.1});

    // Parameters: name, dimension, default. Each can be set at run time.
    auto gamma = eqs.parameter("gamma", dim::one, 5.0 / 3);
    auto mu = eqs.parameter("mu", dim::pressure * dim::time, 0.005);
    auto K = eqs.parameter("K", dim::pressure * dim::time, 0.005);
    auto eta = eqs.parameter("eta", dim::area / dim::time, 0.005);
    auto force = eqs.parameter("force", dim::force / dim::volume, {0, 0});
    auto gravity = eqs.parameter("gravity", dim::acceleration, {0, 0});

    // Named quantities serve in case files, in output and in messages.
    auto u = eqs.quantity("u", rhou / rho);
    auto p_gas = eqs.quantity("p", (gamma - 1) * (E - 0.5 * rho * dot(u, u) - 0.5 * dot(B, B)));
    auto Temp = eqs.quantity("Temp", p_gas / rho);
    auto p_tot = p_gas + 0.5 * dot(B, B);
    auto I = eye<2>();

    auto tau = mu * (grad(u) + transpose(grad(u)) - 2.0 / 3 * div(u) * I);
    auto q = -K * grad(Temp);
    auto E_r = eta * curl(B);

    eqs.add(dt(rho) + div(rhou) == 0,
            dt(rhou) + div(outer(rhou, u) + p_tot * I - outer(B, B) - tau) ==
                force + rho * gravity - div(B) * B,
            dt(E) + div((E + p_tot) * u - B * dot(u, B) - tau * u + q + cross(E_r, B)) ==
                dot(force, u) + dot(gravity, rhou) - div(B) * dot(u, B),
            dt(B) + div(outer(B, u) - outer(u, B) - eta * grad(B)) == -div(B) * u);
    eqs.reconstruct_gradients(u, Temp, B);

    eqs.quantity("current", curl(B));
    eqs.quantity("vorticity", curl(u));
    eqs.quantity("div_B", div(B));
    eqs.require_positive(rho, p_gas);
    eqs.axial(B);
    eqs.boundary("wall", u == 0, no_flux(rho), no_flux(p_gas));

    // The exact solution that `verify` converges to.
    auto a = 2 * pi * eqs.x()[0] - eqs.t();
    auto b = 2 * pi * eqs.x()[1];
    eqs.manufactured(rho == 1 + 0.1 * sin(a) * sin(b),
                     u == vec(0.2 * sin(a) * cos(b), -0.1 * cos(a) * sin(b)),
                     p_gas == 0.6 + 0.06 * cos(a) * cos(b),
                     B == vec(0.2 + 0.1 * cos(a) * sin(b), 0.1 - 0.1 * sin(a) * cos(b)));
    eqs.verify_steps(20, 1);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<ResistiveMHD>(argc, argv); }
