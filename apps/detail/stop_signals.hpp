// Turning SIGINT and SIGTERM into a request to stop at the next step.
#pragma once

#include <atomic>
#include <csignal>

namespace fluxlb::detail {

/// Catches the signals while it lives. Repeats are caught too: batch systems send several.
class StopSignals {
 public:
  StopSignals() {
    caught = false;
    struct sigaction action {};
    action.sa_handler = [](int) { caught = true; };
    action.sa_flags = SA_RESTART;
    ::sigaction(SIGINT, &action, &interrupt_);
    ::sigaction(SIGTERM, &action, &terminate_);
  }
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals() {
    ::sigaction(SIGINT, &interrupt_, nullptr);
    ::sigaction(SIGTERM, &terminate_, nullptr);
  }

  /// On this rank.
  explicit operator bool() const { return caught; }

 private:
  static inline std::atomic<bool> caught = false;
  struct sigaction interrupt_ {};
  struct sigaction terminate_ {};
};

}  // namespace fluxlb::detail
