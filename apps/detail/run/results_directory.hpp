// The directory that a run writes into. Its file run.id holds a label for the run, which
// checkpoints repeat, and the names of the run's files. So one run never replaces another's results
// unasked, and `--overwrite` deletes nothing but results. For rank 0 only.
#pragma once

#include <string>
#include <vector>

namespace fluxlb::detail {

inline constexpr const char* checkpoint_name = "checkpoint.h5";

class ResultsDirectory {
 public:
  /// Only looks. In `patterns`, the files that this run will write, '#' stands for a number.
  ResultsDirectory(std::string path, std::vector<std::string> patterns);

  ResultsDirectory(const ResultsDirectory&) = delete;
  ResultsDirectory& operator=(const ResultsDirectory&) = delete;
  ~ResultsDirectory();

  /// The paths of the files that a new run would delete.
  std::vector<std::string> results() const;
  /// Throws InputError if it holds results.
  void require_vacant() const;
  /// Whether they are those of the run that wrote this checkpoint.
  bool belongs_to(const std::string& checkpoint) const;
  /// Creates the directory, and keeps other runs out of it from now on. Throws InputError if it
  /// cannot be written or is in use.
  void lock();
  /// Labels it. Unless the run `continues`, earlier results are deleted.
  void claim(bool continues);

  /// Empty until claimed, unless there was an earlier run.
  const std::string& label() const { return label_; }

 private:
  std::string path_;
  std::string label_;
  std::vector<std::string> patterns_;
  std::vector<std::string> earlier_patterns_;
  int lock_ = -1;
};

}  // namespace fluxlb::detail
