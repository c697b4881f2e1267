// Isothermal flow of a fluid whose viscosity follows the shear rate: Carreau's law, which is a
// power law above the rate 1 / lambda, plus a yield stress that is regularised below `rate_plug`.
#include <fluxlb/fluxlb.hpp>

#include "closures.hpp"

using namespace fluxlb;

struct GeneralisedNewtonian {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("generalised_newtonian");
    eqs.unit_density();
    auto rho = eqs.state("rho", dim::density, 1.0);
    auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
    auto mu_0 = eqs.parameter("mu_0", dim::viscosity, 0.02);
    auto mu_inf = eqs.parameter("mu_inf", dim::viscosity, 0.0);
    auto lambda = eqs.parameter("lambda", dim::time, 1.0);
    auto n = eqs.parameter("n", dim::one, 0.5);
    auto yield = eqs.parameter("yield", dim::pressure, 0.0);
    auto rate_plug = eqs.parameter("rate_plug", dim::frequency, 0.5);
    auto c_s = eqs.parameter("c_s", dim::velocity, 0.5);
    auto force = eqs.parameter("force", dim::force / dim::volume, {0, 0});
    auto gravity = eqs.parameter("gravity", dim::acceleration, {0, 0});

    auto u = eqs.quantity("u", rhou / rho);
    auto p = eqs.quantity("p", c_s * c_s * (rho - 1));
    auto rate_squared = closures::shear_rate_squared(u);
    auto mu = eqs.quantity("mu", closures::carreau(mu_0, mu_inf, lambda, n, rate_squared) +
                                     yield / sqrt(rate_squared + rate_plug * rate_plug));
    eqs.quantity("vorticity", curl(u));
    auto sigma = closures::viscous_stress<2>(mu, u);

    eqs.add(dt(rho) + div(rhou) == 0,
            dt(rhou) + div(outer(rhou, u) - sigma) + grad(p) == force + rho * gravity);
    eqs.reconstruct_gradients(u);
    eqs.require_positive(rho);
    eqs.boundary("wall", u == 0, no_flux(rho));

    eqs.manufactured(rho == 1 + 0.1 * closures::wave(eqs, {0, 0}),
                     u == 0.2 * closures::vector_wave(eqs));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<GeneralisedNewtonian>(argc, argv); }
