// A system that fluxlb does not ship, as a user would write it.
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct Heat {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("heat");
    auto theta = eqs.state("theta", dim::one, 1.0);
    auto kappa = eqs.parameter("kappa", dim::area / dim::time, 0.01);
    eqs.add(dt(theta) == div(kappa * grad(theta)));
    eqs.reconstruct_gradients(theta);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<Heat>(argc, argv); }
