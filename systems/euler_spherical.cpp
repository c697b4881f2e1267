// An inviscid gas about a centre: blasts and implosions.
#include "inviscid_gas.hpp"

struct EulerSpherical {
  static constexpr auto declare() {
    return listings::inviscid_gas<3>("euler_spherical", fluxlb::Geometry::spherical);
  }
};

int main(int argc, char** argv) { return fluxlb::main<EulerSpherical>(argc, argv); }
