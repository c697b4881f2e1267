// Messages between two ranks, of any length.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

namespace fluxlb::detail {

/// The halo's tags are its directions, 1 to 6.
inline constexpr int plain_tag = 0;

/// Those that are under way. Their memory must be left alone until `wait`.
class Messages {
 public:
  /// MPI counts with an int, so a message goes in pieces of at most `longest` bytes.
  explicit Messages(std::size_t longest = std::size_t{1} << 30);
  Messages(Messages&&) noexcept;
  Messages& operator=(Messages&&) noexcept;
  ~Messages();

  void send(int rank, std::span<const std::byte> bytes, int tag = plain_tag);
  void receive(int rank, std::span<std::byte> bytes, int tag = plain_tag);
  void send(int rank, std::span<const double> numbers) { send(rank, std::as_bytes(numbers)); }
  void receive(int rank, std::span<double> numbers) {
    receive(rank, std::as_writable_bytes(numbers));
  }
  void wait();

 private:
  struct Requests;

  std::size_t longest_;
  std::unique_ptr<Requests> requests_;
};

/// Whether a `Buffer` may be sent as it is, without a copy on the host.
bool mpi_takes_device_memory();

}  // namespace fluxlb::detail
