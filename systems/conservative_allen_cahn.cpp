// A phase field between 0 and 1 that a given flow carries. Its interface keeps the `width`, and
// each phase its volume.
#include <fluxlb/fluxlb.hpp>

using namespace fluxlb;

struct ConservativeAllenCahn {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("conservative_allen_cahn");
    auto phi = eqs.state("phi", dim::one, 0.5);
    auto M = eqs.parameter("M", dim::diffusivity, 0.01);
    auto width = eqs.parameter("width", dim::length, 0.5);
    auto v = eqs.field("v", dim::velocity, {0.2, 0.1});

    auto normal = grad(phi) / sqrt(dot(grad(phi), grad(phi)));

    eqs.add(dt(phi) + div(v * phi) == div(M * (grad(phi) - 4 / width * phi * (1 - phi) * normal)));
    eqs.reconstruct_gradients(phi);
    eqs.boundary("wall", no_flux(phi));

    // The normal jumps where the gradient vanishes, so there the phases are pure.
    eqs.manufactured(phi == 0.5 + 0.5 * sin(2 * pi * (eqs.x()[0] + eqs.x()[1]) - eqs.t()));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<ConservativeAllenCahn>(argc, argv); }
