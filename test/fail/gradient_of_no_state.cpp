// expect: reconstruct_gradients: `D` is no function of the state
#include <fluxlb/dsl/conservation_laws.hpp>
#include <fluxlb/dsl/detail/model/checked_model.hpp>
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

constexpr bool sound = detail::check_listing<System>();
