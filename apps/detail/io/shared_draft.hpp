// A `Draft` into which all ranks may write.
#pragma once

#include <optional>
#include <string>

#include <fluxlb/apps/detail/io/write_file.hpp>

namespace fluxlb::detail {

/// Its functions are collective. Rank 0's path is the one that counts.
class SharedDraft {
 public:
  explicit SharedDraft(const std::string& path);

  const std::string& path() const { return path_; }
  /// Whether there are several ranks, and all can write it. They cannot on a node's own disk.
  bool is_shared() const { return is_shared_; }
  void commit();

 private:
  std::optional<Draft> draft_;  // on rank 0
  std::string path_;
  bool is_shared_ = false;
};

}  // namespace fluxlb::detail
