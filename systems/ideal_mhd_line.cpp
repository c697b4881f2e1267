// An ideal plasma that varies along x alone, with all three components of its vectors.
#include "ideal_plasma.hpp"

struct IdealMHDLine {
  static constexpr auto declare() {
    return listings::ideal_plasma<3>("ideal_mhd_line", fluxlb::Geometry::line);
  }
};

int main(int argc, char** argv) { return fluxlb::main<IdealMHDLine>(argc, argv); }
