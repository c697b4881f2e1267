// expect: unlike dimensions in an equation: `dt.c.` is time.-1 amount, but `D . c` is length.2 time.-1 amount
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct System {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("system");
    auto c = eqs.state("c", dim::amount);
    auto D = eqs.parameter("D", dim::diffusivity);
    eqs.add(dt(c) == D * c);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<System>(argc, argv); }
