// expect: the field `c` has two equations
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct System {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("system");
    auto c = eqs.state("c");
    eqs.add(dt(c) == 1, dt(c) == -c);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<System>(argc, argv); }
