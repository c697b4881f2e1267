// The memory bandwidth that kernels are measured against.
#pragma once

#include <cstddef>

#include <fluxlb/backends/detail/platform/buffer.hpp>

namespace fluxlb::detail {

/// Results are bytes per second, summed over the ranks. Every function is collective.
class Bandwidth {
 public:
  /// Takes `bytes` of memory in each rank, and tries several shapes of in-place sweep on it.
  explicit Bandwidth(std::size_t bytes);

  /// The best of those sweeps, which reads and writes each number once: the roof.
  double update() const { return update(shape_); }
  /// STREAM's a = b + s c, counted as three numbers moved.
  double triad() const;

 private:
  double update(int shape) const;

  std::size_t count_;
  Buffer numbers_;
  int shape_ = 0;
};

}  // namespace fluxlb::detail
