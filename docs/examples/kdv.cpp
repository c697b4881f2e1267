// The equation of Korteweg and de Vries, dt(u) + 6 u u' + u''' = 0. Two fast waves carry the
// derivatives: as `eps` falls, v tends to u' and w to u''.
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct Kdv {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("kdv");

    auto u = eqs.state("u", 0.0);
    auto v = eqs.state("v", 0.0);
    auto w = eqs.state("w", 0.0);
    auto eps = eqs.parameter("eps", 0.5);

    eqs.add(dt(u) + div(3 * u * u + w) == 0, eps * dt(v) == grad(v) - w,
            eps * dt(w) == v - grad(u));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<Kdv>(argc, argv); }
