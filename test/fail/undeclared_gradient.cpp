// expect: the gradient of `Temp` is used but not declared
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct System {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("system");
    auto E = eqs.state("E");
    auto Temp = eqs.quantity("Temp", E / 3);
    eqs.add(dt(E) == div(grad(Temp)));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<System>(argc, argv); }
