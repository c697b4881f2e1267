#include "systems.hpp"

#include <fluxlb/backends/detail/kernel/flat_launch.hpp>
#include <fluxlb/fluxlb.hpp>

#include "compiled.hpp"

// Each listing's main becomes a template that is never instantiated.
// NOLINTBEGIN(bugprone-suspicious-include)
#define main(...) adr_main(auto argc, char** argv)
#include "../../../systems/adr.cpp"
#undef main
#define main(...) burgers_main(auto argc, char** argv)
#include "../../../systems/burgers.cpp"
#undef main
#define main(...) hcnsf_main(auto argc, char** argv)
#include "../../../systems/hcnsf.cpp"
#undef main
#define main(...) flow_main(auto argc, char** argv)
#include "../../../systems/navier_stokes.cpp"
#undef main
#define main(...) gas_main(auto argc, char** argv)
#include "../../../systems/navier_stokes_fourier.cpp"
#undef main
// NOLINTEND(bugprone-suspicious-include)

namespace fluxlb::test {
namespace {

template <bool declares_bounds>
struct Displacement {
  static constexpr auto declare() {
    ConservationLaws<1> eqs("displacement");
    auto S = eqs.state("S", 0.5);
    eqs.add(dt(S) + div(S * S / (S * S + 0.5 * (1 - S) * (1 - S))) == 0);
    if (declares_bounds) eqs.bounded(S, 0, 1);
    return eqs.compile();
  }
};

struct Conduction {
  static constexpr auto declare() {
    ConservationLaws<3> eqs("conduction");
    auto T = eqs.state("T");
    eqs.add(dt(T) == div(grad(T)));
    eqs.reconstruct_gradients(T);
    return eqs.compile();
  }
};

template <class System, class... Reals>
const detail::CompiledSystem& flat() {
  static const auto system = with_kernels<System>(
      {detail::kernel_of<Bare<System>, detail::FlatLaunch<Bare<System>, Reals>>()...});
  return system;
}

}  // namespace

const detail::CompiledSystem& burgers() { return native<Burgers, double>(); }
const detail::CompiledSystem& scalar() { return native<Adr, double>(); }
const detail::CompiledSystem& flow() { return native<NavierStokes, double, float>(); }
const detail::CompiledSystem& gas() { return native<NavierStokesFourier, double>(); }
const detail::CompiledSystem& gas_3d() { return native<Hcnsf, double>(); }

const detail::CompiledSystem& displacement(bool bounded) {
  return bounded ? native<Displacement<true>, double>() : native<Displacement<false>, double>();
}
const detail::CompiledSystem& conduction() { return native<Conduction, double>(); }

const detail::CompiledSystem& flat_flow() { return flat<NavierStokes, double, float>(); }
const detail::CompiledSystem& flat_gas_3d() { return flat<Hcnsf, double>(); }

}  // namespace fluxlb::test
