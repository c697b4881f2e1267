// Sends each neighbouring rank the one population of each scalar that crosses the face to it.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/platform/messages.hpp>
#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

class Halo {
 public:
  explicit Halo(const Subdomain& domain);

  /// Starts to exchange what has crossed the faces of an axis in the subdomain's present step.
  void send(int axis);
  /// Completes all exchanges.
  void receive();

 private:
  /// A device buffer, and a copy on the host if MPI needs one.
  struct Parcel {
    explicit Parcel(std::size_t size);
    std::span<std::byte> for_mpi();

    std::size_t bytes;
    Buffer device;
    std::vector<std::byte> host;
  };

  struct Face {
    int direction;  // that leaves by it
    int rank;
    Parcel out;
    Parcel in;
    Messages messages;
  };

  const Subdomain& domain_;
  std::vector<Face> faces_;
};

}  // namespace fluxlb::detail
