// Threads that meet after every step wait for whichever of them another program has pushed off its
// core, and may then be far slower than one. No result depends on their number, so a run that finds
// this goes on with one for a while.
#pragma once

#include <algorithm>

namespace fluxlb::detail {

/// Times are in seconds.
class Crowding {
 public:
  bool is_crowded() const { return pause_left_ > 0; }

  /// Some work took so long, in which the threads together were `busy` with it.
  void record(double wall, double busy) {
    if (is_crowded()) {
      pause_left_ -= wall;
      return;
    }
    wall_ += wall;
    busy_ += busy;
    if (wall_ < trial) return;
    if (busy_ < wall_) pause_left_ = patience_ * wall_;
    patience_ = is_crowded() ? std::min(2 * patience_, most_patience) : least_patience;
    wall_ = busy_ = 0;
  }

 private:
  static constexpr double trial = 0.02;  // a few of the scheduler's time slices
  static constexpr double least_patience = 2;
  static constexpr double most_patience = 64;

  double wall_ = 0;
  double busy_ = 0;
  double pause_left_ = 0;
  double patience_ = least_patience;  // the next pause, in trials
};

}  // namespace fluxlb::detail
