// A viscous, conducting gas in the plane.
#include "viscous_gas.hpp"

struct NavierStokesFourier {
  static constexpr auto declare() { return listings::viscous_gas<2>("navier_stokes_fourier"); }
};

int main(int argc, char** argv) { return fluxlb::main<NavierStokesFourier>(argc, argv); }
