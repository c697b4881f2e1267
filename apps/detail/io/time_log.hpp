// A text file that grows by lines which start with their time: a CSV series or a ParaView
// collection. It is complete after every addition.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>

namespace fluxlb::detail {

class TimeLog {
 public:
  struct Format {
    std::string head;
    std::string before_time{};  // on every line
    std::string tail{};
  };

  TimeLog(std::string path, Format format) : path_(std::move(path)), format_(std::move(format)) {}

  /// Takes up the lines of an existing file up to `time`, and changes nothing yet. Throws
  /// InputError if it is not in this format.
  void resume(double time);
  /// Makes the file hold the lines that were taken up, and no others.
  void start();
  void add(double time, const std::string& lines);

  /// How many times have lines.
  std::int64_t entries() const { return entries_; }
  double last_time() const { return last_time_; }

 private:
  std::string path_;
  Format format_;
  std::int64_t size_ = 0;  // without the tail
  std::int64_t entries_ = 0;
  double last_time_ = -HUGE_VAL;
};

}  // namespace fluxlb::detail
