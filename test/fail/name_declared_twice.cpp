// expect: the name `c` is declared twice
#include <fluxlb/dsl/conservation_laws.hpp>
#include <fluxlb/dsl/detail/model/checked_model.hpp>
using namespace fluxlb;

struct System {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("system");
    auto c = eqs.state("c");
    eqs.add(dt(c) == eqs.parameter("c"));
    return eqs.compile();
  }
};

constexpr bool sound = detail::check_listing<System>();
