// expect: the gradient of `Temp` is used but not declared
#include <fluxlb/dsl/conservation_laws.hpp>
#include <fluxlb/dsl/detail/model/checked_model.hpp>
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

constexpr bool sound = detail::check_listing<System>();
