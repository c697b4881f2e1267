// A premixed flame at constant density: heat and fuel diffuse, and the fuel burns at a rate that
// grows exponentially with the temperature. That is 0 in the fresh gas, and 1 in the burnt.
#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct Flame {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("flame");

    auto T = eqs.state("T", dim::one, 0.5);
    auto Y = eqs.state("Y", dim::one, 0.5);

    auto alpha = eqs.parameter("alpha", dim::diffusivity, 0.01);
    auto Le = eqs.parameter("Le", dim::one, 1.0);
    auto k = eqs.parameter("k", dim::frequency, 1.0);
    auto Ze = eqs.parameter("Ze", dim::one, 8.0);

    auto burning = eqs.quantity("burning", k * Y * exp(Ze * (T - 1)));

    eqs.add(dt(T) - div(alpha * grad(T)) == burning, dt(Y) - div(alpha / Le * grad(Y)) == -burning);
    eqs.reconstruct_gradients(T, Y);
    eqs.boundary("wall", no_flux(T), no_flux(Y));

    auto a = 2 * pi * eqs.x()[0] - eqs.t();
    auto b = 2 * pi * eqs.x()[1];
    eqs.manufactured(T == 0.5 + 0.3 * sin(a) * cos(b), Y == 0.5 + 0.2 * cos(a) * sin(b));
    eqs.verify_steps(1.0 / 12, 2);
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<Flame>(argc, argv); }
