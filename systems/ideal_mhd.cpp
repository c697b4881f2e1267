// An ideal plasma in the plane.
#include "ideal_plasma.hpp"

struct IdealMHD {
  static constexpr auto declare() { return listings::ideal_plasma<2>("ideal_mhd"); }
};

int main(int argc, char** argv) { return fluxlb::main<IdealMHD>(argc, argv); }
