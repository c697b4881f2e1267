// The `bench` command: a kernel's throughput, beside the memory bandwidth in the same run.
#pragma once

#include <cstdint>

#include <fluxlb/backends/solver.hpp>

namespace fluxlb::detail {

struct BenchOptions {
  std::int64_t cells = 0;  // 0 takes 2 GiB of populations
  int repeats = 5;
  bool progress = false;
};

/// Of the repeats.
struct Spread {
  double median = 0;
  double low = 0;
  double high = 0;
};

struct BenchResult {
  Grid grid;
  int scalars = 0;
  int bytes_per_cell = 0;
  int operations_per_cell = 0;
  int steps_per_pass = 0;  // of the figures that are called blocked; the others take single steps
  Spread mlups, blocked_mlups;
  Spread update_gb_per_s, triad_gb_per_s;
  Spread share_of_update, share_of_triad, blocked_share_of_update;
  double health_check_share = 0;  // of the time of single steps
  double halo_seconds = 0;

  double gb_per_s() const { return mlups.median * bytes_per_cell / 1e3; }
};

/// `setup` gives the scheme and the parameters.
BenchResult bench(const CompiledSystem& system, Precision precision, Setup setup,
                  const BenchOptions& options);

}  // namespace fluxlb::detail
