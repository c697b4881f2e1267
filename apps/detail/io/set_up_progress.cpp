#include <fluxlb/apps/detail/io/set_up_progress.hpp>

#include <fmt/format.h>

#include <memory>

#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {

SetUpProgress::SetUpProgress(bool shown) {
  if (!shown || Runtime::rank() != 0) return;
  thread_ = std::thread(
      [this, finished = finished_.get_future(), progress = std::make_unique<Progress>(true, 1.75)] {
        while (finished.wait_for(std::chrono::milliseconds(100)) == std::future_status::timeout) {
          const double done = done_;
          progress->show_status(fmt::format("setting up: {}{}", stage_.load(),
                                            done > 0 ? fmt::format(", {:.0f} %", 100 * done) : ""));
        }
      });
}

void SetUpProgress::finish() {
  if (!thread_.joinable()) return;
  finished_.set_value();
  thread_.join();
}

}  // namespace fluxlb::detail
