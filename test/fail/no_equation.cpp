// expect: the field `salt` has no equation
#include <fluxlb/dsl/conservation_laws.hpp>
#include <fluxlb/dsl/detail/model/checked_model.hpp>
using namespace fluxlb;

struct System {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("system");
    auto c = eqs.state("c");
    auto salt = eqs.state("salt");
    eqs.add(dt(c) == salt);
    return eqs.compile();
  }
};

constexpr bool sound = detail::check_listing<System>();
