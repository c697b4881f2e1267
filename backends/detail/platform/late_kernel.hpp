// A GPU's kernel that is compiled while the solver runs: by NVRTC, or for the mock GPU by the
// host's compiler.
#pragma once

#include <string>

#include <fluxlb/backends/detail/platform/device.hpp>

namespace fluxlb::detail {

class LateKernel {
 public:
  /// The source defines `FUNCTION void work(long long i, void* const* data, double number)`. No
  /// product is fused into a sum. A source is compiled once, and stays loaded. Throws
  /// std::runtime_error.
  explicit LateKernel(const std::string& source);

  /// For each i below `count`. It does not wait for the device, in whose memory `data` is.
  void launch(Index count, void* const* data, double number) const;

 private:
  void* function_;
};

}  // namespace fluxlb::detail
