// An inviscid gas in the plane.
#include "inviscid_gas.hpp"

struct Euler {
  static constexpr auto declare() { return listings::inviscid_gas<2>("euler"); }
};

int main(int argc, char** argv) { return fluxlb::main<Euler>(argc, argv); }
