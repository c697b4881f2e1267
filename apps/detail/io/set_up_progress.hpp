// Shows what a set-up is doing, once it has taken long. It has a thread of its own, since much of
// that work is done in libraries that cannot report.
#pragma once

#include <atomic>
#include <future>
#include <thread>

namespace fluxlb::detail {

class SetUpProgress {
 public:
  explicit SetUpProgress(bool shown);
  SetUpProgress(const SetUpProgress&) = delete;
  SetUpProgress& operator=(const SetUpProgress&) = delete;
  ~SetUpProgress() { finish(); }

  /// `stage` is a literal.
  void operator()(const char* stage, double done) {
    stage_ = stage;
    done_ = done;
  }
  void finish();

 private:
  std::atomic<const char*> stage_ = "reading the case";
  std::atomic<double> done_ = 0;
  std::promise<void> finished_;
  std::thread thread_;
};

}  // namespace fluxlb::detail
