// Memory of the execution space, for code that does not include Kokkos.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <fluxlb/backends/detail/platform/memory_limits.hpp>

namespace fluxlb::detail {

/// Copies share the memory, as those of a Kokkos::View do. The host must not dereference `data`.
class Buffer {
 public:
  Buffer() = default;
  /// Zeroed, by the threads that will work on it.
  Buffer(const std::string& label, std::size_t bytes);
  template <class T>
  Buffer(const std::string& label, const std::vector<T>& items)
      : Buffer(label, std::as_bytes(std::span(items))) {}

  /// `write` sets the items, on the host.
  template <class T, class Write>
  void write(const Write& write) const {
    std::vector<T> staged(is_on_host() ? 0 : bytes_ / sizeof(T));
    write(is_on_host() ? std::span(data<T>(), bytes_ / sizeof(T)) : std::span(staged));
    if (!is_on_host()) upload(staged.data());
  }

  template <class T = void>
  T* data() const {
    return static_cast<T*>(data_.get());
  }

  /// For an MPI that takes device memory. MPI does not wait for launches, so finish those first.
  void* for_mpi() const;

  template <class T>
  std::vector<T> download() const {
    std::vector<T> items(bytes_ / sizeof(T));
    download(items.data());
    return items;
  }
  void download(void* host) const;
  void upload(const void* host) const;

  static bool is_on_host();

 private:
  friend class Scratch;

  Buffer(const std::string& label, std::span<const std::byte> contents);

  std::shared_ptr<void> data_;
  std::size_t bytes_ = 0;
};

/// Memory for passing work, which only grows. A device's allocations are slow, and each is a fence.
class Scratch {
 public:
  explicit Scratch(const char* label) : label_(label) {}

  /// It holds anything, and is the caller's until the next call.
  template <class T>
  Buffer take(std::size_t count) {
    return take_bytes(count * sizeof(T));
  }

 private:
  Buffer take_bytes(std::size_t bytes);

  const char* label_;
  Buffer room_;
};

/// Nothing if buffers are in the host's memory.
std::optional<MemoryLimit> device_memory_limit();

/// Waits for the device.
void finish_launches();

}  // namespace fluxlb::detail
