// The equations of Poisson, Nernst and Planck for two ions, with the potential in thermal units.
// Poisson's equation holds as `eps` falls, and at any `eps` in a steady state.
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct Electrolyte {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("electrolyte");

    auto plus = eqs.state("plus", 1.0);
    auto minus = eqs.state("minus", 1.0);
    auto phi = eqs.state("phi", 0.0);
    auto D = eqs.parameter("D", 0.02);
    auto debye = eqs.parameter("debye", 0.2);
    auto eps = eqs.parameter("eps", 0.5);

    eqs.add(dt(plus) == div(D * (grad(plus) + plus * grad(phi))),
            dt(minus) == div(D * (grad(minus) - minus * grad(phi))),
            eps * dt(phi) == div(debye * debye * grad(phi)) + (plus - minus) / 2);
    eqs.reconstruct_gradients(plus, minus, phi);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<Electrolyte>(argc, argv); }
