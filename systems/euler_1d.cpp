// An inviscid gas in a tube.
#include "inviscid_gas.hpp"

struct Euler1D {
  static constexpr auto declare() { return listings::inviscid_gas<1>("euler_1d"); }
};

int main(int argc, char** argv) { return fluxlb::main<Euler1D>(argc, argv); }
