// expect: reconstruct_gradients: `D` is no function of the state
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct System {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("system");
    auto c = eqs.state("c");
    auto D = eqs.parameter("D");
    eqs.add(dt(c) == div(D * grad(c)));
    eqs.reconstruct_gradients(c, D);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<System>(argc, argv); }
