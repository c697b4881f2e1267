// expect: unlike shapes in a sum: `grad.c.` is a vector, but `c` is a scalar
#include <fluxlb/dsl/conservation_laws.hpp>
#include <fluxlb/dsl/detail/model/checked_model.hpp>
using namespace fluxlb;

struct System {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("system");
    auto c = eqs.state("c");
    eqs.add(dt(c) == div(grad(c) + c));
    return eqs.compile();
  }
};

constexpr bool sound = detail::check_listing<System>();
