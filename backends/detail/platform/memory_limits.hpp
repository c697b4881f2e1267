// How much memory a run may still take, and which ranks draw on the same.
#pragma once

#include <filesystem>
#include <limits>
#include <optional>
#include <string>

namespace fluxlb::detail {

struct MemoryLimit {
  double bytes = std::numeric_limits<double>::infinity();  // that are left
  double pool = 0;  // the ranks of a node for which this is equal share them
};

/// The tightest of this process's control groups and their parents. `root` stands for "/".
MemoryLimit control_group_limit(const std::filesystem::path& root = "/");

/// Collective. If the ranks cannot each have so many more `bytes` of `Buffer`, some are told how
/// much is needed, where, and how much is left.
std::optional<std::string> memory_shortage(double bytes);

}  // namespace fluxlb::detail
