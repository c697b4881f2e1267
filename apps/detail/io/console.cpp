#include <fluxlb/apps/detail/io/console.hpp>

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include <fluxlb/apps/detail/io/write_file.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

/// Clears the line that a terminal's progress may have left.
const char* fresh_line() { return ::isatty(STDERR_FILENO) != 0 ? "\r\033[K" : ""; }

std::string duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

void print_result(const std::string& text) {
  on_first_rank([&] {
    const bool whole = text.empty() || text.ends_with('\n');
    if (std::fputs((whole ? text : text + '\n').c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
      fail_to_write("to standard output");
    }
  });
}

void print_remark(std::string line) {
  std::ranges::replace_if(
      line, [](unsigned char c) { return c < ' '; }, '?');
  if (Runtime::rank() == 0) std::fputs((fresh_line() + line + '\n').c_str(), stderr);
}

Progress::Progress(bool shown, double delay)
    : shown_(shown && Runtime::rank() == 0),
      terminal_(::isatty(STDERR_FILENO) != 0),
      next_(delay) {}

Progress::~Progress() {
  if (shown_) std::fputs(fresh_line(), stderr);
}

void Progress::show(double done, const std::string& status) {
  if (!due() || !(done > 0)) return;
  show_status(fmt::format("{:3.0f} %  {}, {} left", 100 * done, status,
                          duration(watch_.seconds() * std::max(0.0, 1 - done) / done)));
}

void Progress::show_status(const std::string& status) {
  if (!due()) return;
  std::fputs((fresh_line() + status + (terminal_ ? "" : "\n")).c_str(), stderr);
  next_ = watch_.seconds() + (terminal_ ? 0.25 : 10);
}

}  // namespace fluxlb::detail
