#include <fluxlb/apps/detail/io/write_file.hpp>

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>
#include <utility>

#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {

void fail_to_write(const std::string& path) {
  const int reason = errno != 0 ? errno : EIO;
  throw RunError("cannot write " + path + ": " + std::generic_category().message(reason));
}

bool reserve_room(const std::string& path, std::int64_t bytes) {
  rlimit limit{};
  std::error_code unknown;
  const auto size = static_cast<std::uintmax_t>(bytes);
  if (std::filesystem::space(path, unknown).available < size) return false;
  if (::getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < size) return false;
  bool fits = true;
#ifdef FALLOC_FL_KEEP_SIZE  // which heeds a quota too
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  fits = ::fallocate(descriptor, FALLOC_FL_KEEP_SIZE, 0, bytes) == 0 || errno == EOPNOTSUPP;
  ::close(descriptor);
#endif
  return fits;
}

File::File(const std::string& path, std::string name)
    : name_(std::move(name)),
      descriptor_(::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail_to_write(name_);
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void File::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail_to_write(name_);
    if (written > 0) bytes.remove_prefix(written);
  }
}

void File::write_at(std::int64_t offset, std::string_view bytes) {
  if (::lseek(descriptor_, offset, SEEK_SET) < 0) fail_to_write(name_);
  write(bytes);
}

void File::resize(std::int64_t size) {
  if (::ftruncate(descriptor_, size) != 0) fail_to_write(name_);
}

void File::flush_to_disk() {
  if (::fsync(descriptor_) != 0) fail_to_write(name_);
}

void File::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) fail_to_write(name_);
}

Draft::Draft(std::string path) : target_(std::move(path)), draft_(target_) {
  namespace fs = std::filesystem;
  std::error_code absent;
  const fs::file_status status = fs::status(target_, absent);
  if (fs::exists(status) && !fs::is_regular_file(status)) return;
  if (fs::exists(status) && fs::is_symlink(target_, absent)) target_ = fs::canonical(target_);
  draft_ = target_ + std::string(suffix);
  ::unlink(draft_.c_str());  // what a killed run left
}

Draft::~Draft() {
  if (draft_ != target_) ::unlink(draft_.c_str());
}

void Draft::commit() {
  if (draft_ != target_ && std::rename(draft_.c_str(), target_.c_str()) != 0) {
    fail_to_write(target_);
  }
  draft_ = target_;
}

}  // namespace fluxlb::detail
