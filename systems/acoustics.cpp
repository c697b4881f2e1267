// Sound in a medium whose density and bulk modulus vary, or jump.
#include <fluxlb/fluxlb.hpp>

using namespace fluxlb;

struct Acoustics {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("acoustics");
    auto p = eqs.state("p", dim::pressure, 0.0);
    auto u = eqs.vector("u", dim::velocity);
    auto rho = eqs.field("rho", dim::density, 1.0);
    auto K = eqs.field("K", dim::pressure, 1.0);

    eqs.quantity("energy", 0.5 * (p * p / K + rho * dot(u, u)));

    eqs.add(dt(p) / K + div(u) == 0, rho * dt(u) + grad(p) == 0);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<Acoustics>(argc, argv); }
