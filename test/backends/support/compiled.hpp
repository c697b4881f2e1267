// A listing with only the kernels that a test needs.
#pragma once

#include <array>

#include <fluxlb/backends/detail/kernel/compile_system.hpp>

namespace fluxlb::test {

template <class System>
using Bare = detail::CodeOf<System, Scheme::corrected>;

template <class System>
detail::CompiledSystem with_kernels(const std::array<detail::Kernel, 2>& kernels) {
  detail::CompiledSystem system{&detail::model_of<System>, {}};
  system.schemes[0] = {system.model, kernels, {}};
  return system;
}

template <class System, class... Reals>
const detail::CompiledSystem& native() {
  static const auto system = with_kernels<System>(detail::kernels_of<Bare<System>, Reals...>());
  return system;
}

/// For cells of any shape.
template <class System>
const detail::CompiledSystem& general() {
  static const auto system = [] {
    auto all = with_kernels<System>(detail::kernels_of<detail::GeneralCode<System>, double>());
    all.schemes[0].forced = all.schemes[0].stretched = all.schemes[0].bare;
    return all;
  }();
  return system;
}

/// For `verify` alone, on cubes.
template <class System>
detail::CompiledSystem forced() {
  using Verified = detail::Verified<System>;
  using Forced = detail::CodeOf<Verified, Scheme::corrected, true>;
  detail::CompiledSystem system{&detail::model_of<System>, {}};
  system.verified = &detail::model_of<Verified>;
  system.schemes[0] = {system.model, {}, detail::kernels_of<Forced, double>(), system.verified};
  return system;
}

}  // namespace fluxlb::test
