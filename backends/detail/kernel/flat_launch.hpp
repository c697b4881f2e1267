// Runs the flat kernel on Kokkos' default execution space.
#pragma once

#include <fluxlb/backends/detail/kernel/flat_kernel.hpp>
#include <fluxlb/backends/detail/platform/launch.hpp>

namespace fluxlb::detail {

template <class Code, class Real>
struct FlatLaunch {
  static constexpr int lanes = 1;

  /// Takes whole rows, and does not wait for the device.
  static void run(const Sweep& sweep) {
    const Index row = sweep.layout.packs;
    for_each_index("fluxlb::collide_stream", sweep.first_row * row, sweep.last_row * row,
                   FlatKernel<Code, Real>(sweep));
  }
};

}  // namespace fluxlb::detail
