// The `bench` command: a kernel's throughput, beside the memory bandwidth in the same run.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include <fluxlb/backends/detail/kernel/compiled_system.hpp>

namespace fluxlb::detail {

struct BenchOptions {
  Scheme scheme = Scheme::corrected;
  Precision precision = Precision::double_precision;
  std::map<std::string, std::vector<double>> parameters;
  std::int64_t cells = 0;  // 0 takes 2 GiB of populations
  int repeats = 5;
  bool json = false;
};

std::string bench(const CompiledSystem& system, const BenchOptions& options);

}  // namespace fluxlb::detail
