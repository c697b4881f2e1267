// The host's threads, for code that does not include Kokkos.
#pragma once

#include <cstddef>
#include <functional>

namespace fluxlb::detail {

/// Calls `work(0)` to `work(count - 1)`, at the same time unless the cores are crowded. Meanwhile
/// denormal numbers are flushed to zero: the tails of a pulse would otherwise slow a kernel many
/// times over.
void on_threads(const char* label, int count, const std::function<void(int)>& work);

int host_threads();

/// Whether `on_threads` has lately found one thread to be faster than all.
bool cores_are_crowded();

/// The size of the largest cache.
std::size_t cache_bytes();

}  // namespace fluxlb::detail
