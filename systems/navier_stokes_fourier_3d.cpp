// A viscous, conducting gas in space.
#include "viscous_gas.hpp"

struct NavierStokesFourier3D {
  static constexpr auto declare() { return listings::viscous_gas<3>("navier_stokes_fourier_3d"); }
};

int main(int argc, char** argv) { return fluxlb::main<NavierStokesFourier3D>(argc, argv); }
