// Memory of the execution space, for code that does not include Kokkos.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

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

  /// `write` sets every one of the items, on the host.
  template <class T, class Write>
  static Buffer written(const std::string& label, std::size_t count, const Write& write) {
    Buffer buffer = unset(label, count * sizeof(T));
    std::vector<T> staged(is_on_host() ? 0 : count);
    write(is_on_host() ? std::span(buffer.data<T>(), count) : std::span(staged));
    if (!is_on_host()) buffer.upload(staged.data());
    return buffer;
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

  /// What a run may still allocate, as far as the system tells.
  static double available_bytes();
  static bool is_on_host();

 private:
  static Buffer unset(const std::string& label, std::size_t bytes);
  Buffer(const std::string& label, std::span<const std::byte> contents);

  std::shared_ptr<void> data_;
  std::size_t bytes_ = 0;
};

/// Waits for the device.
void finish_launches();

}  // namespace fluxlb::detail
