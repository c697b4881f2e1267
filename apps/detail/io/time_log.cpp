#include <fluxlb/apps/detail/io/time_log.hpp>

#include <charconv>
#include <fstream>

#include <fluxlb/apps/detail/io/write_file.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {

void TimeLog::resume(double time) {
  std::ifstream file(path_, std::ios::binary);
  std::string head(format_.head.size(), '\0');
  head.resize(file.read(head.data(), std::ssize(head)).gcount());
  if (!format_.head.starts_with(head)) {
    throw InputError(path_ +
                     " has other columns than this case writes, so it cannot be continued; "
                     "move it away, or choose another --output");
  }
  if (head != format_.head) return;

  size_ = std::ssize(head);
  // A line that the end of the file cuts off is what a killed run left.
  for (std::string line; std::getline(file, line) && !file.eof();) {
    if (format_.tail.starts_with(line + '\n')) break;
    double then = 0;
    if (!line.starts_with(format_.before_time) ||
        std::from_chars(line.data() + format_.before_time.size(), line.data() + line.size(), then)
                .ec != std::errc{}) {
      throw InputError(path_ + " has a line without a time, so it cannot be continued");
    }
    if (then > time) break;
    if (then != last_time_) ++entries_;
    last_time_ = then;
    size_ += std::ssize(line) + 1;
  }
}

void TimeLog::start() {
  File file(path_, path_);
  file.resize(size_);
  if (size_ == 0) {
    file.write(format_.head);
    size_ = std::ssize(format_.head);
  }
  file.write_at(size_, format_.tail);
  file.close();
}

void TimeLog::add(double time, const std::string& lines) {
  File file(path_, path_);
  try {
    file.write_at(size_, lines + format_.tail);
  } catch (const RunError&) {
    start();
    throw;
  }
  file.close();
  size_ += std::ssize(lines);
  ++entries_;
  last_time_ = time;
}

}  // namespace fluxlb::detail
