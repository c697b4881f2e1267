// The one place that hands the library's loops to Kokkos.
#pragma once

#include <Kokkos_Core.hpp>
#include <stdexcept>
#include <string>
#include <type_traits>

#include <fluxlb/backends/detail/platform/device.hpp>
#include <fluxlb/backends/detail/platform/mock_gpu.hpp>
#include <fluxlb/backends/detail/platform/threads.hpp>

namespace fluxlb::detail {

#ifdef FLUXLB_MOCK_GPU
inline constexpr bool on_mock_gpu = true;
#else
inline constexpr bool on_mock_gpu = false;
#endif

inline constexpr bool on_host =
    !on_mock_gpu && std::is_same_v<Kokkos::DefaultExecutionSpace::memory_space, Kokkos::HostSpace>;

#ifndef KOKKOS_ENABLE_CUDA
static_assert(on_host || on_mock_gpu, "fluxlb: of Kokkos' back ends for GPUs, only CUDA is served");
#endif

inline int concurrency() {
  return on_mock_gpu ? mock_gpu::concurrency : Kokkos::DefaultExecutionSpace().concurrency();
}

/// Runs a functor on the execution space, and does not wait for a device. With `here`, a CPU runs
/// it on the calling thread: for a few items, or inside a thread's own share of a step.
template <class Functor>
void for_each_index(const char* label, Index first, Index last, const Functor& functor,
                    bool here = false) {
  if constexpr (on_host) {
    if (here || cores_are_crowded()) {
      for (Index i = first; i < last; ++i) functor(i);
      return;
    }
  }
  if (first >= last) return;
  if constexpr (on_mock_gpu) return mock_gpu::launch(first, last, functor);
  // Without the hint, a large functor travels through constant memory, for which the host waits.
  Kokkos::parallel_for(
      label,
      Kokkos::Experimental::require(Kokkos::RangePolicy<Kokkos::IndexType<Index>>(first, last),
                                    Kokkos::Experimental::WorkItemProperty::HintLightWeight),
      functor);
#ifdef KOKKOS_ENABLE_CUDA
  // Neither Kokkos nor a later fence reports a launch that the driver refused.
  if (const cudaError_t error = cudaGetLastError(); error != cudaSuccess)
    throw std::runtime_error(std::string(label) +
                             " failed on the GPU: " + cudaGetErrorString(error));
#endif
}

}  // namespace fluxlb::detail
