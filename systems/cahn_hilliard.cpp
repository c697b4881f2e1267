// The Cahn-Hilliard equation: a mixture that separates into the concentrations c_alpha and c_beta.
#include <fluxlb/fluxlb.hpp>

using namespace fluxlb;

struct CahnHilliard {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("cahn_hilliard");
    auto c = eqs.state("c", dim::one, 0.5);
    auto c_alpha = eqs.parameter("c_alpha", dim::one, 0.3);
    auto c_beta = eqs.parameter("c_beta", dim::one, 0.7);
    auto barrier = eqs.parameter("barrier", dim::pressure, 5.0);
    auto kappa = eqs.parameter("kappa", dim::pressure * dim::area, 0.02);
    auto M = eqs.parameter("M", dim::diffusivity / dim::pressure, 0.01);

    auto above = c - c_alpha;
    auto below = c_beta - c;
    auto mu =
        eqs.quantity("mu", 2 * barrier * above * below * (below - above) - kappa * div(grad(c)));
    eqs.quantity("free_energy",
                 barrier * pow(above * below, 2) + 0.5 * kappa * dot(grad(c), grad(c)));

    eqs.add(dt(c) == div(M * grad(mu)));
    eqs.reconstruct_gradients(mu);
    eqs.boundary("wall", no_flux(c));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<CahnHilliard>(argc, argv); }
