#include <fluxlb/backends/detail/platform/buffer.hpp>

#include <sys/mman.h>

#include <cstdint>
#include <string_view>

#include <fluxlb/backends/detail/platform/launch.hpp>

#ifdef KOKKOS_ENABLE_CUDA
#include <cuda.h>
#endif

namespace fluxlb::detail {
namespace {

using Bytes = Kokkos::View<char*>;
using HostBytes = Kokkos::View<char*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;
constexpr std::size_t huge_page = std::size_t{2} << 20;

struct Zero {
  std::uint64_t* words;
  FLUXLB_FUNCTION void operator()(Index i) const { words[i] = 0; }
};

/// Aligned for any SIMD pack. Large blocks ask for huge pages, which spare the TLB.
std::shared_ptr<void> allocate(const std::string& label, std::size_t bytes) {
  if constexpr (on_mock_gpu) return mock_gpu::allocate(label, bytes);
  const std::size_t alignment = bytes >= 4 * huge_page ? huge_page : 256;
  const auto view = std::make_shared<Bytes>(Kokkos::view_alloc(Kokkos::WithoutInitializing, label),
                                            bytes + alignment + 8);
  char* data = view->data() +
               (alignment - reinterpret_cast<std::uintptr_t>(view->data()) % alignment) % alignment;
#ifdef MADV_HUGEPAGE
  if (on_host && alignment == huge_page) madvise(data, bytes, MADV_HUGEPAGE);
#endif
  return {view, data};
}

}  // namespace

Buffer::Buffer(const std::string& label, std::size_t bytes)
    : data_(allocate(label, bytes)), bytes_(bytes) {
  // Allocations are padded, so the last word is there. Pages go to the thread that touches them.
  const auto words = static_cast<Index>((bytes + 7) / 8);
  for_each_index("fluxlb::first_touch", 0, words, Zero{data<std::uint64_t>()}, bytes < huge_page);
}

Buffer::Buffer(const std::string& label, std::span<const std::byte> contents)
    : data_(allocate(label, contents.size())), bytes_(contents.size()) {
  upload(contents.data());
}

Buffer Scratch::take_bytes(std::size_t bytes) {
  if (bytes > room_.bytes_) {
    room_ = {};
    room_.data_ = allocate(label_, bytes);
    room_.bytes_ = bytes;
  }
  Buffer part = room_;
  part.bytes_ = bytes;
  return part;
}

void* Buffer::for_mpi() const {
  if constexpr (on_mock_gpu) mock_gpu::expose(data());
  return data();
}

void Buffer::download(void* host) const {
  if (bytes_ == 0) return;
  if constexpr (on_mock_gpu) return mock_gpu::copy(host, data(), bytes_);
  Kokkos::deep_copy(HostBytes(static_cast<char*>(host), bytes_), Bytes(data<char>(), bytes_));
}

void Buffer::upload(const void* host) const {
  using Source = Kokkos::View<const char*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;
  if (bytes_ == 0) return;
  if constexpr (on_mock_gpu) return mock_gpu::copy(data(), host, bytes_);
  Kokkos::deep_copy(Bytes(data<char>(), bytes_), Source(static_cast<const char*>(host), bytes_));
}

std::optional<MemoryLimit> device_memory_limit() {
#ifdef KOKKOS_ENABLE_CUDA
  // This names a device, or a slice of one, whichever of them each rank is allowed to see.
  CUuuid name{};
  cuDeviceGetUuid_v2(&name, Kokkos::Cuda().cuda_device());
  MemoryLimit limit;
  limit.pool = static_cast<double>(std::hash<std::string_view>()({name.bytes, sizeof name.bytes}));
  std::size_t free = 0;
  std::size_t total = 0;
  if (cudaMemGetInfo(&free, &total) == cudaSuccess) limit.bytes = static_cast<double>(free);
  return limit;
#else
  return {};
#endif
}

bool Buffer::is_on_host() { return on_host; }

void finish_launches() {
  if constexpr (on_mock_gpu) mock_gpu::fence();
  Kokkos::fence();
}

}  // namespace fluxlb::detail
