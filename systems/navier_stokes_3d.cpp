// Isothermal flow in space.
#include "isothermal_flow.hpp"

struct NavierStokes3D {
  static constexpr auto declare() { return listings::isothermal_flow<3>("navier_stokes_3d"); }
};

int main(int argc, char** argv) { return fluxlb::main<NavierStokes3D>(argc, argv); }
