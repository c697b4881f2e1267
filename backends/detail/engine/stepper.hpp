// Takes steps: shares the kernel's rows among the threads, with the walls and the halo around it.
#pragma once

#include <span>
#include <vector>

#include <fluxlb/backends/detail/boundary/walls.hpp>
#include <fluxlb/backends/detail/subdomain/halo.hpp>
#include <fluxlb/backends/detail/subdomain/kernel_tables.hpp>

namespace fluxlb::detail {

/// It holds the subdomain's settings as they were when it was made.
class Stepper {
 public:
  Stepper(Subdomain& domain, const std::vector<LinkRule>& rules);

  /// Takes a step at each of `times`.
  void take(std::span<const double> times);
  /// The most that are taken in one pass through memory.
  int depth() const { return depth_; }

 private:
  struct Rows {
    Index first = 0;
    Index last = 0;
  };

  void order_rows();
  void choose_depth();
  void take_one(double time);
  void take_several(std::span<const double> times);
  void advance(const std::vector<Rows>& ranges);
  void advance(const Pass& pass, bool returns_pending) const;
  void sweep_on_threads(Sweep sweep) const;

  Subdomain& domain_;
  KernelTables tables_;
  Walls walls_;
  Halo halo_;
  std::vector<std::uint8_t> solid_packs_;
  Sweep sweep_;
  int threads_ = 1;
  bool rows_per_thread_ = false;  // each thread does all for its own rows
  std::vector<Rows> outer_;       // the rows on faces between ranks, whose results are sent early
  std::vector<Rows> inner_;
  int depth_ = 1;
  int chunk_ = 1;                 // slabs that a pass of several steps advances at a time
  int tile_ = 0;                  // the rows of a slab that it does; 0 for all
  bool returns_pending_ = false;  // the walls have not yet sent back the last step's populations
};

}  // namespace fluxlb::detail
