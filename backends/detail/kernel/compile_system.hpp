// From a system's type to its kernels. This is all that is compiled once per system.
#pragma once

#include <Kokkos_Macros.hpp>

#include <algorithm>
#include <array>

#include <fluxlb/backends/detail/kernel/compiled_system.hpp>
#include <fluxlb/dsl/detail/model/checked_model.hpp>
#include <fluxlb/dsl/detail/program/program.hpp>
#include <fluxlb/dsl/detail/scheme/baselines.hpp>

#if defined(KOKKOS_ENABLE_CUDA) || defined(FLUXLB_MOCK_GPU)
#include <fluxlb/backends/detail/kernel/flat_launch.hpp>
#else
#include <fluxlb/backends/detail/kernel/packed_kernel.hpp>
#endif

namespace fluxlb::detail {

#if defined(KOKKOS_ENABLE_CUDA) || defined(FLUXLB_MOCK_GPU)
template <class Code, class Real>
using NativeKernel = FlatLaunch<Code, Real>;
#else
template <class Code, class Real>
using NativeKernel = PackedKernel<Code, Real>;
#endif

#ifdef FLUXLB_BASELINES
inline constexpr bool baselines_wanted = true;
#else
inline constexpr bool baselines_wanted = false;
#endif

/// The same laws, made fit for the periodic box of an exact solution.
template <class System>
struct Periodic {
  static constexpr Model declare() { return with_periodic_position(model_of<System>); }
};

template <class System>
using Verified = std::conditional_t<holds_position(model_of<System>), Periodic<System>, System>;

template <class System, Scheme scheme>
inline constexpr Model baseline_model = baseline_of(model_of<System>, scheme);

template <class System, Scheme scheme>
constexpr const Model& scheme_model() {
  if constexpr (scheme == Scheme::corrected || scheme == Scheme::bgk) {
    return model_of<System>;
  } else {
    return baseline_model<System, scheme>;
  }
}

template <class System, Scheme scheme, bool forced = false>
struct CodeOf {
  static constexpr Program program =
      program_of(model_of<System>, scheme_model<System, scheme>(), {scheme, forced});
};

/// For cells of any shape, under both `corrected` and `bgk`, with or without the manufactured
/// source.
template <class System>
struct GeneralCode {
  static constexpr Program program = program_of(model_of<System>, model_of<System>,
                                                {.forced = true, .stretched = true, .open = true});
};

template <int count, class List>
constexpr auto trimmed(const List& list) {
  std::array<std::remove_cvref_t<decltype(list[0])>, count> items{};
  std::copy_n(list.begin(), count, items.begin());
  return items;
}

/// The parts of a program that are needed at run time, without their spare capacity.
template <class Code>
inline constexpr auto prologue_of = trimmed<Code::program.prologue.count>(Code::program.prologue);
template <class Code, int table>
inline constexpr auto hoisted_of =
    trimmed<Code::program.hoisted[table].count>(Code::program.hoisted[table]);

template <class Code, class Runner>
constexpr Kernel kernel_of() {
  static_assert(Code::program.fits(), "fluxlb: the system is too large for one cell program");
  return {prologue_of<Code>,
          {hoisted_of<Code, 0>, hoisted_of<Code, 1>, hoisted_of<Code, 2>, hoisted_of<Code, 3>},
          Code::program.operations,
          Code::program.holds_solution,
          Runner::lanes,
          &Runner::run,
          std::to_array(Code::program.solution_entries)};
}

/// By Precision. Those of `Reals` are compiled in.
template <class Code, class... Reals>
constexpr std::array<Kernel, 2> kernels_of() {
  std::array<Kernel, 2> kernels{};
  ((kernels[sizeof(Reals) == sizeof(float) ? 1 : 0] = kernel_of<Code, NativeKernel<Code, Reals>>()),
   ...);
  return kernels;
}

template <class System, Scheme scheme, class... Reals>
constexpr CompiledScheme scheme_of() {
  CompiledScheme compiled{.model = &model_of<System>, .verified = &model_of<Verified<System>>};
  compiled.bare = compiled.stretched = kernels_of<GeneralCode<System>, Reals...>();
  compiled.forced = kernels_of<GeneralCode<Verified<System>>, Reals...>();
  if constexpr (!is_curved(model_of<System>.geometry))
    compiled.bare = kernels_of<CodeOf<System, scheme>, Reals...>();
  return compiled;
}

template <class System, Scheme scheme, class... Reals>
constexpr CompiledScheme baseline_scheme_of() {
  static_assert(scheme_model<System, scheme>().error.empty(),
                "fluxlb: the baselines of this system have too many fields; leave out BASELINES");
  return {&scheme_model<System, scheme>(), kernels_of<CodeOf<System, scheme>, Reals...>(),
          kernels_of<CodeOf<Verified<System>, scheme, true>, Reals...>(),
          &scheme_model<Verified<System>, scheme>()};
}

template <class System, bool baselines, class... Reals>
constexpr CompiledSystem compile_system() {
  CompiledSystem system;
  check_listing<System>();
  if constexpr (mistake_length<System> == 0) {
    system.model = &model_of<System>;
    system.verified = &model_of<Verified<System>>;
    system.schemes[0] = scheme_of<System, Scheme::corrected, Reals...>();
    system.schemes[1] = scheme_of<System, Scheme::bgk, Reals...>();
    if constexpr (baselines && !is_curved(model_of<System>.geometry)) {
      system.schemes[2] = baseline_scheme_of<System, Scheme::tracking, Reals...>();
      system.schemes[3] = baseline_scheme_of<System, Scheme::relaxed_flux, Reals...>();
    }
  }
  return system;
}

template <class System, bool baselines, class... Reals>
inline constexpr CompiledSystem compiled = compile_system<System, baselines, Reals...>();

/// In both precisions.
template <class System, bool baselines = baselines_wanted>
const CompiledSystem& compiled_system() {
  return compiled<System, baselines, double, float>;
}

}  // namespace fluxlb::detail
