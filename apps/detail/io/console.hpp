// What solvers print: results on standard output, and remarks and progress on standard error. Only
// rank 0 prints.
#pragma once

#include <chrono>
#include <string>

namespace fluxlb::detail {

/// Throws RunError on every rank if the text cannot be written.
void print_result(const std::string& text);
/// Control characters, which a message may quote from a file, are shown as '?'.
void print_remark(std::string line);

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// The share of some work that is done, and the time left. It is one line that renews itself on a
/// terminal, and a line every ten seconds in a log. Short work shows nothing.
class Progress {
 public:
  /// It waits for `delay` seconds.
  explicit Progress(bool shown, double delay = 1);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Whether `show` would print.
  bool due() const { return shown_ && watch_.seconds() >= next_; }
  void show(double done, const std::string& status);
  void show_status(const std::string& status);

 private:
  bool shown_;
  bool terminal_;
  Stopwatch watch_;
  double next_;
};

}  // namespace fluxlb::detail
