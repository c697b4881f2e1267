#include <fluxlb/backends/detail/platform/memory_limits.hpp>

#include <sys/resource.h>
#include <sys/stat.h>

#include <algorithm>
#include <fstream>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include <fluxlb/backends/detail/platform/buffer.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

/// The number that follows `word` in a file, or that opens it if `word` is empty.
std::optional<double> number_in(const std::filesystem::path& path, const std::string& word = "") {
  std::ifstream file(path);
  for (std::string each; each != word && file >> each;) {
  }
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

/// The cache of files counts as used, but gives way.
MemoryLimit limit_of_group(const std::filesystem::path& group, bool is_version_1) {
  const auto limit = number_in(group / (is_version_1 ? "memory.limit_in_bytes" : "memory.max"));
  struct stat status {};
  if (!limit || ::stat(group.c_str(), &status) != 0) return {};
  double used =
      number_in(group / (is_version_1 ? "memory.usage_in_bytes" : "memory.current")).value_or(0);
  for (const std::string cache : {"active_file", "inactive_file"})
    used -= number_in(group / "memory.stat", is_version_1 ? "total_" + cache : cache).value_or(0);
  return {*limit - std::max(used, 0.0), static_cast<double>(status.st_ino)};
}

MemoryLimit limit_of_process(int resource, const char* used) {
  rlimit limit{};
  if (::getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return {};
  return {
      static_cast<double>(limit.rlim_cur) - 1024 * number_in("/proc/self/status", used).value_or(0),
      static_cast<double>(Runtime::rank())};
}

std::vector<std::pair<const char*, MemoryLimit>> named_limits() {
  if (const std::optional<MemoryLimit> device = device_memory_limit())
    return {{"on the GPU", *device}};
  MemoryLimit machine;
  if (const auto kilobytes = number_in("/proc/meminfo", "MemAvailable:"))
    machine.bytes = 1024 * *kilobytes;
  return {{"on the machine", machine},
          {"under the limit of the job's control group", control_group_limit()},
          {"under ulimit -v", limit_of_process(RLIMIT_AS, "VmSize:")},
          {"under ulimit -d", limit_of_process(RLIMIT_DATA, "VmData:")}};
}

}  // namespace

MemoryLimit control_group_limit(const std::filesystem::path& root) {
  MemoryLimit tightest;
  std::ifstream groups(root / "proc/self/cgroup");
  // A line is "number:controllers:path", with no controllers in version 2.
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    if (!controllers.empty() && controllers.find("memory") == std::string::npos) continue;
    for (auto group = std::filesystem::path(path).relative_path();; group = group.parent_path()) {
      const MemoryLimit limit =
          limit_of_group(root / "sys/fs/cgroup" / controllers / group, !controllers.empty());
      if (limit.bytes < tightest.bytes) tightest = limit;
      if (group.empty()) break;
    }
  }
  return tightest;
}

std::optional<std::string> memory_shortage(double bytes) {
  const auto limits = named_limits();
  std::vector own{bytes};
  for (const auto& [name, limit] : limits) own.push_back(limit.pool);
  const std::vector<double> node = gather_on_node(own);

  for (std::size_t k = 1; const auto& [name, limit] : limits) {
    double needed = 0;
    int sharing = 0;
    for (std::size_t first = 0; first < node.size(); first += own.size()) {
      if (node[first + k] != limit.pool) continue;
      needed += node[first];
      ++sharing;
    }
    ++k;
    if (needed <= limit.bytes) continue;
    const std::string whom = sharing > 1 ? fmt::format(" for {} ranks on one node", sharing)
                             : Runtime::ranks() > 1 ? " in one rank"
                                                    : "";
    return fmt::format("{:.4g} GB of memory{}, and {:.3g} GB are available {}", needed / 1e9, whom,
                       std::max(limit.bytes, 0.0) / 1e9, name);
  }
  return {};
}

}  // namespace fluxlb::detail
