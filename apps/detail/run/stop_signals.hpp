// Turning signals into a request to stop after a few more steps.
#pragma once

#include <array>
#include <atomic>
#include <csignal>

namespace fluxlb::detail {

/// Catches SIGINT, SIGTERM and SIGUSR1 while it lives, repeats too: batch systems send several.
/// SIGPIPE is ignored, since Ctrl-C also ends a `tee` that the progress goes to.
class StopSignals {
 public:
  StopSignals() {
    caught = false;
    for (std::size_t k = 0; k < numbers.size(); ++k) {
      struct sigaction action {};
      action.sa_handler = numbers[k] == SIGPIPE ? SIG_IGN : +[](int) { caught = true; };
      action.sa_flags = SA_RESTART;
      ::sigaction(numbers[k], &action, &before_[k]);
    }
  }
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals() {
    for (std::size_t k = 0; k < numbers.size(); ++k) ::sigaction(numbers[k], &before_[k], nullptr);
  }

  /// On this rank.
  bool received() const { return caught; }

 private:
  static constexpr std::array numbers{SIGINT, SIGTERM, SIGUSR1, SIGPIPE};
  static inline std::atomic<bool> caught = false;
  std::array<struct sigaction, numbers.size()> before_{};
};

}  // namespace fluxlb::detail
