// Burgers' equation. With nu = 0 it forms shocks, which are captured.
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct Burgers {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("burgers");

    auto u = eqs.state("u", dim::velocity, 1.0);

    auto nu = eqs.parameter("nu", dim::diffusivity, 0.01);
    auto u_ref = eqs.parameter("u_ref", dim::velocity, 1.0);  // the size of a strong jump

    eqs.add(dt(u) + div(0.5 * u * u - nu * grad(u)) == 0);
    eqs.reconstruct_gradients(u);
    eqs.watch(u, u_ref);

    eqs.manufactured(u == 1 + 0.2 * sin(2 * pi * eqs.x() - eqs.t()));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<Burgers>(argc, argv); }
