// expect: a second derivative inside the flux of `c`
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct System {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("system");
    auto c = eqs.state("c");
    eqs.add(dt(c) + div(grad(div(grad(c)))) == 0);
    eqs.reconstruct_gradients(c);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<System>(argc, argv); }
