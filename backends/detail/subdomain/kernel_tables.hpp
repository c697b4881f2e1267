// Fills the tables that a kernel reads: what its program hoisted out of the cell loop.
#pragma once

#include <array>
#include <vector>

#include <fluxlb/backends/detail/kernel/sweep.hpp>
#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

class KernelTables {
 public:
  /// For the subdomain's present settings and time.
  explicit KernelTables(const Subdomain& domain);

  bool vary_in_time() const { return std::ranges::count(varies_, true) > 0; }
  /// Brings those that do to the subdomain's time.
  void update();
  void attach_to(Sweep& sweep) const;

 private:
  void fill(int table);

  const Subdomain& domain_;
  Tape find_uniforms_;
  std::vector<double> uniforms_;  // room for them in either precision
  Buffer row_starts_;
  // By Access; the uniform entries are unused, but for `varies_`.
  std::array<Routine, 4> routines_;
  std::array<Buffer, 4> buffers_;
  std::array<Strides, 4> strides_;
  std::array<bool, 4> varies_{};
};

}  // namespace fluxlb::detail
