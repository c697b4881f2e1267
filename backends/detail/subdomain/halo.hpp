// Sends each neighbouring rank the one population of each scalar that crosses the face to it.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

class Halo {
 public:
  explicit Halo(const Subdomain& domain);
  ~Halo();

  /// Starts to exchange what has crossed the faces of an axis in the subdomain's present step.
  void send(int axis);
  /// Completes all exchanges.
  void receive();

 private:
  struct Face;

  const Subdomain& domain_;
  std::vector<Face> faces_;
};

}  // namespace fluxlb::detail
