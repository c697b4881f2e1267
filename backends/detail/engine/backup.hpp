// A copy of a rank's state, from which a failed run takes its last steps again, one by one.
#pragma once

#include <cstdint>
#include <vector>

#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

class Backup {
 public:
  /// Collective. It keeps nothing of a large grid, unless the set-up asks for that.
  explicit Backup(Subdomain& domain);

  bool is_kept() const { return words_ > 0; }
  /// The run's count when it was taken.
  std::int64_t steps() const { return steps_; }

  void take(std::int64_t steps);
  void restore() const;

 private:
  Subdomain& domain_;
  Index words_ = 0;
  Buffer populations_;
  int parity_ = 0;
  std::int64_t steps_ = 0;
  LinkMemories memories_;
};

}  // namespace fluxlb::detail
