// Isothermal flow of a polymer solution, whose stress tau relaxes in the time lambda.
#include <fluxlb/fluxlb.hpp>

#include "closures.hpp"

using namespace fluxlb;

struct OldroydB {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("oldroyd_b");
    eqs.unit_density();
    auto rho = eqs.state("rho", dim::density, 1.0);
    auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
    auto tau = eqs.symmetric_tensor("tau", dim::pressure);
    auto mu = eqs.parameter("mu", dim::viscosity, 0.02);  // of the solvent
    auto mu_p = eqs.parameter("mu_p", dim::viscosity, 0.02);
    auto lambda = eqs.parameter("lambda", dim::time, 0.2);
    auto c_s = eqs.parameter("c_s", dim::velocity, 1.0);
    auto force = eqs.parameter("force", dim::force / dim::volume, {0, 0});
    auto gravity = eqs.parameter("gravity", dim::acceleration, {0, 0});

    auto u = eqs.quantity("u", rhou / rho);
    auto p = eqs.quantity("p", c_s * c_s * (rho - 1));
    eqs.quantity("vorticity", curl(u));
    auto stretching = grad(u) * (tau + mu_p / lambda * eye<2>());

    eqs.add(dt(rho) + div(rhou) == 0,
            dt(rhou) + div(outer(rhou, u) - closures::viscous_stress<2>(mu, u) - tau) + grad(p) ==
                force + rho * gravity,
            dt(tau) + div(outer(tau, u)) == stretching + transpose(stretching) - tau / lambda);
    eqs.reconstruct_gradients(u);
    eqs.require_positive(rho);
    eqs.auxiliary(tau);
    eqs.boundary("wall", u == 0, no_flux(rho), no_flux(tau));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<OldroydB>(argc, argv); }
