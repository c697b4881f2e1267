// A stand-in for a GPU, on which FLUXLB_MOCK_GPU runs the device's code path. It is as strict as a
// device may be, so that what would go wrong there goes wrong here, and on every run.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>

#include <fluxlb/backends/detail/platform/device.hpp>

namespace fluxlb::detail::mock_gpu {

/// Few and odd, so that even on a test's grid each worker gets several tiles, and not all as many.
inline constexpr int concurrency = 251;

/// What the device has been asked for so far. Each costs a real one some microseconds.
struct Counts {
  Index launches = 0;
  Index copies = 0;
  Index allocations = 0;
};
Counts counts();

/// Memory that only launches and copies may touch, full of NaN, with a guard page at either end.
/// Any other access ends the process with a message that names `label`. Freeing it is a fence.
std::shared_ptr<void> allocate(const std::string& label, std::size_t bytes);
/// Lifts the protection from an allocation for good, as for an MPI that takes device memory.
void expose(const void* memory);

/// Takes at least one index. Nothing runs before the next fence. Then the launches run in turn,
/// each in a shuffled order.
void launch(Index first, Index last, std::function<void(Index)> body);
void fence();
/// A fence, and then a copy to or from the device.
void copy(void* to, const void* from, std::size_t bytes);

}  // namespace fluxlb::detail::mock_gpu
