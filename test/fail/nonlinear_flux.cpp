// expect: the flux of `c` is not linear in the gradients
#include <fluxlb/dsl/conservation_laws.hpp>
#include <fluxlb/dsl/detail/model/checked_model.hpp>
using namespace fluxlb;

struct System {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("system");
    auto c = eqs.state("c");
    eqs.add(dt(c) == div(dot(grad(c), grad(c)) * grad(c)));
    eqs.reconstruct_gradients(c);
    return eqs.compile();
  }
};

constexpr bool sound = detail::check_listing<System>();
