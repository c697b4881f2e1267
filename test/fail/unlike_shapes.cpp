// expect: unlike shapes in a sum: `grad.c.` is a vector, but `c` is a scalar
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct System {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("system");
    auto c = eqs.state("c");
    eqs.add(dt(c) == div(grad(c) + c));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<System>(argc, argv); }
