#include <fluxlb/apps/detail/run/results_directory.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <random>
#include <set>

#include <fluxlb/apps/detail/io/checkpoint_file.hpp>
#include <fluxlb/apps/detail/io/write_file.hpp>

namespace fluxlb::detail {
namespace {

namespace fs = std::filesystem;
constexpr const char* label_name = "run.id";

bool matches(std::string_view name, std::string_view pattern) {
  if (name.ends_with(Draft::suffix)) name.remove_suffix(Draft::suffix.size());
  const std::size_t mark = pattern.find('#');
  if (mark == std::string_view::npos) return name == pattern;
  const std::size_t end = name.find_first_not_of("0123456789", mark);
  return name.starts_with(pattern.substr(0, mark)) && end != std::string_view::npos &&
         end >= mark + 4 && name.substr(end) == pattern.substr(mark + 1);
}

}  // namespace

ResultsDirectory::ResultsDirectory(std::string path, std::vector<std::string> patterns)
    : path_(std::move(path)), patterns_(std::move(patterns)) {
  patterns_.emplace_back(checkpoint_name);
  std::ifstream file(fs::path(path_) / label_name);
  std::getline(file, label_);
  for (std::string line; std::getline(file, line);) earlier_patterns_.push_back(line);
}

std::vector<std::string> ResultsDirectory::results() const {
  std::vector<std::string> paths;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_, absent)) {
    const auto is_result = [name = entry.path().filename().string()](const std::string& pattern) {
      return matches(name, pattern);
    };
    if (std::ranges::any_of(patterns_, is_result) ||
        std::ranges::any_of(earlier_patterns_, is_result)) {
      paths.push_back(entry.path());
    }
  }
  return paths;
}

bool ResultsDirectory::belongs_to(const std::string& checkpoint) const {
  const std::string run = read_header(Hdf5File::open(checkpoint), checkpoint).run;
  if (!label_.empty()) return run == label_;
  std::error_code absent;
  return fs::equivalent(checkpoint, fs::path(path_) / checkpoint_name, absent);
}

ResultsDirectory::~ResultsDirectory() {
  if (lock_ >= 0) ::close(lock_);
}

void ResultsDirectory::require_vacant() const {
  if (results().empty()) return;
  throw InputError(path_ +
                   " holds the results of another run; pass --overwrite to delete them, or choose "
                   "another --output");
}

void ResultsDirectory::lock() {
  std::error_code error;
  fs::create_directories(path_, error);
  if (!error && ::access(path_.c_str(), W_OK | X_OK) != 0)
    error.assign(errno, std::generic_category());
  if (error) throw InputError(fmt::format("cannot write into {}: {}", path_, error.message()));

  // Some clusters' file systems have no locks, which must not stop a run.
  lock_ = ::open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (::flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError("another run is writing into " + path_ + "; choose another --output");
  }
}

void ResultsDirectory::claim(bool continues) {
  std::set<std::string> patterns(patterns_.begin(), patterns_.end());
  if (continues) {
    patterns.insert(earlier_patterns_.begin(), earlier_patterns_.end());
  } else {
    for (const std::string& result : results()) {
      if (::unlink(result.c_str()) != 0) fail_to_write(result);
    }
    std::random_device random;
    label_ = fmt::format("{:08x}{:08x}", random(), random());
  }
  WholeFile file(fs::path(path_) / label_name);
  file->write(fmt::format("{}\n{}\n", label_, fmt::join(patterns, "\n")));
  file.commit();
}

}  // namespace fluxlb::detail
