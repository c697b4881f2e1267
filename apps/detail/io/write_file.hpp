// Writing files so that no failure passes unseen, and none leaves half a file. Failures throw
// RunError.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace fluxlb::detail {

/// Throws RunError with the reason that `errno` gives.
[[noreturn]] void fail_to_write(const std::string& path);

/// Whether a file can grow so large, as far as the system tells. The room is set aside if it can
/// be.
bool reserve_room(const std::string& path, std::int64_t bytes);

/// An open file, created if it is missing.
class File {
 public:
  /// `name` is what messages call it.
  File(const std::string& path, std::string name);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  void write(std::string_view bytes);
  void write_at(std::int64_t offset, std::string_view bytes);
  void resize(std::int64_t size);
  void flush_to_disk();
  void close();

 private:
  std::string name_;
  int descriptor_;
};

/// A place to write, which takes the place of `path` on `commit` and is removed otherwise. Pipes
/// and devices cannot be replaced, and are written directly.
class Draft {
 public:
  static constexpr std::string_view suffix = ".part";

  explicit Draft(std::string path);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  const std::string& path() const { return draft_; }
  void commit();

 private:
  std::string target_;
  std::string draft_;
};

/// A file that appears whole or not at all.
class WholeFile {
 public:
  explicit WholeFile(const std::string& path) : draft_(path), file_(draft_.path(), path) {}

  File* operator->() { return &file_; }
  void commit() {
    file_.close();
    draft_.commit();
  }

 private:
  Draft draft_;
  File file_;
};

}  // namespace fluxlb::detail
