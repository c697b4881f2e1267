// Heat in bodies of different materials, which may melt. H is the enthalpy per volume, above that
// of the solid at its melting point.
#include <fluxlb/fluxlb.hpp>

using namespace fluxlb;

struct ConjugateHeat {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("conjugate_heat");
    auto H = eqs.state("H", dim::energy / dim::volume, 2.0);
    auto C = eqs.field("C", dim::energy / dim::volume / dim::temperature, 1.0);
    auto k = eqs.field("k", dim::power / dim::length / dim::temperature, 0.02);
    auto latent = eqs.field("latent", dim::energy / dim::volume, 0.0);
    auto Temp_melt = eqs.field("Temp_melt", dim::temperature, 0.0);

    auto Temp = eqs.quantity("Temp", Temp_melt + (min(H, 0) + max(H - latent, 0)) / C);
    eqs.quantity("liquid", where(H >= latent, 1, where(H > 0, H / latent, 0)));

    eqs.add(dt(H) == div(k * grad(Temp)));
    eqs.reconstruct_gradients(Temp);
    eqs.boundary("wall", no_flux(H));
    return eqs.compile();
  }
};

int main(int argc, char** argv) { return fluxlb::main<ConjugateHeat>(argc, argv); }
