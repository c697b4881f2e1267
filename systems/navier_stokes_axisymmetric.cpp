// Isothermal flow about the x axis, with swirl: pipes, jets and bodies of revolution.
#include "isothermal_flow.hpp"

struct NavierStokesAxisymmetric {
  static constexpr auto declare() {
    return listings::isothermal_flow<3>("navier_stokes_axisymmetric",
                                        fluxlb::Geometry::axisymmetric);
  }
};

int main(int argc, char** argv) { return fluxlb::main<NavierStokesAxisymmetric>(argc, argv); }
