// The shallow-water equations for the depth h, with hydraulic jumps and dry ground.
#include "closures.hpp"
using namespace fluxlb;

struct ShallowWater {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("shallow_water");

    auto h = eqs.state("h", dim::length, 1.0);
    auto hu = eqs.vector("hu", dim::length * dim::velocity);

    auto g = eqs.parameter("g", dim::acceleration, 9.81);
    auto force = eqs.parameter("force", dim::acceleration, {0, 0});
    auto h_dry = eqs.parameter("h_dry", dim::length, 1e-6);  // a thinner film slows down
    auto bed = eqs.field("bed", dim::length, 0.0);

    auto u = eqs.quantity("u", hu / max(h, h_dry));
    eqs.quantity("surface", bed + h);

    eqs.add(dt(h) + div(h * u) == 0,
            dt(hu) + div(outer(hu, u) + 0.5 * g * h * h * eye<2>()) == h * (force - g * grad(bed)));
    eqs.non_negative(h);

    eqs.manufactured(bed == 0.05 * closures::wave(eqs, {1, 1}),
                     h == 1 + 0.1 * closures::wave(eqs, {0, 0}),
                     u == 0.5 * closures::vector_wave(eqs));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<ShallowWater>(argc, argv); }
