#include <fluxlb/apps/detail/run/run_files.hpp>

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include <fluxlb/apps/detail/io/checkpoint_file.hpp>
#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>

namespace fluxlb::detail {
namespace {

namespace fs = std::filesystem;
constexpr const char* directory_key = "output.directory";

Names file_patterns(const RunPlan& plan) {
  Names patterns;
  for (const SeriesPlan& series : plan.series) patterns = joined(patterns, file_patterns(series));
  if (plan.average) patterns.push_back(average_name(plan.grid));
  return patterns;
}

bool same_path(const fs::path& first, const fs::path& second) {
  std::error_code ignored;
  const auto normal = [&](const fs::path& path) {
    return fs::weakly_canonical(fs::absolute(path), ignored) / "";
  };
  return normal(first) == normal(second);
}

bool is_input(const fs::path& path, const RunPlan& plan, const RunOptions& options) {
  const auto is_it = [&](const std::string& input) {
    return !input.empty() && same_path(path, input);
  };
  return is_it(options.restart) || std::ranges::any_of(plan.inputs, is_it);
}

void require_inputs_spared(const ResultsDirectory& directory, const RunPlan& plan,
                           const RunOptions& options) {
  for (const std::string& result : directory.results()) {
    if (!is_input(result, plan, options)) continue;
    throw InputError(directory_key,
                     fmt::format("{} is this run's input, and would be lost with the "
                                 "other results there; move it away, or choose another --output",
                                 result));
  }
}

}  // namespace

void check_last_file(const std::string& option, const std::string& name, const RunPlan& plan,
                     const RunOptions& options) {
  const fs::path path = name;
  const fs::path folder = path.has_parent_path() ? path.parent_path() : ".";
  const auto refuse = [&](const char* cause) {
    throw InputError(fmt::format("{}: {} {}", option, name, cause));
  };
  std::error_code absent;
  if (fs::is_directory(path, absent)) refuse("is a directory");
  if (fs::exists(path, absent) && !fs::is_regular_file(path, absent)) return;
  if (is_input(path, plan, options)) refuse("is this run's input");
  if (plan.writes && same_path(folder, plan.directory)) {
    if (std::ranges::count(file_patterns(plan), path.filename().string()) > 0) {
      refuse("is one of the case's own outputs");
    }
  } else if (!fs::is_directory(folder, absent) || ::access(folder.c_str(), W_OK | X_OK) != 0) {
    refuse("is in a directory that does not exist or cannot be written");
  }
  if (options.overwrite || !fs::exists(path, absent) || fs::is_empty(path, absent)) return;
  if (options.restart.empty()) refuse("exists; pass --overwrite to replace it");
  print_remark(fmt::format("{} will be replaced at the end of the run", name));
}

RunFiles::RunFiles(const RunPlan& plan, const RunOptions& options)
    : plan_(plan), options_(options) {
  on_first_rank([&] {
    if (!options.csv.empty()) check_last_file("--csv", options.csv, plan, options);
    if (!plan.writes) return;
    directory_.emplace(plan.directory, file_patterns(plan));
    continues_ = !options.restart.empty() && directory_->belongs_to(options.restart);
    if (!continues_) require_inputs_spared(*directory_, plan, options);
    if (!continues_ && !options.overwrite)
      at_key(directory_key, [&] { directory_->require_vacant(); });
  });
  continues_ = on_any_rank(continues_);
}

void RunFiles::open(const Solver& solver, double time, double slack) {
  if (!plan_.writes) return;
  for (const SeriesPlan& series : plan_.series) {
    series_.emplace_back(series, solver, plan_.directory);
    if (continues_) series_.back().resume(time + slack);
  }
  if (plan_.average) average_.emplace(*plan_.average, solver, plan_.end);
  if (average_ && !options_.restart.empty()) average_->resume(options_.restart);
  on_first_rank([&] {
    at_key(directory_key, [&] {
      directory_->lock();
      // Another run may have come and gone while this one was setting up.
      if (!continues_ && !options_.overwrite) directory_->require_vacant();
      directory_->claim(continues_);
    });
  });
  for (Series& series : series_) {
    series.start();
    if (std::isinf(series.last_time())) series.record(time);
  }
  record(time, slack, false);
}

double RunFiles::next_due(double time) const {
  double next = HUGE_VAL;
  for (const Series& series : series_) next = std::min(next, series.schedule().after(time));
  return next;
}

void RunFiles::record(double time, double slack, bool all) {
  for (Series& series : series_) {
    const bool due = all || series.schedule().after(time - slack) <= time + slack;
    if (due && series.last_time() < time - slack) series.record(time);
  }
  if (!average_) return;
  average_->sample();
  if (all) average_->write(fs::path(plan_.directory) / average_name(plan_.grid));
}

/// A case without output has not claimed the directory, and must not replace what it finds there.
std::string RunFiles::checkpoint_path() const {
  fs::path path = fs::path(plan_.directory) / checkpoint_name;
  if (plan_.writes) return path;
  on_first_rank([&] {
    std::error_code reported_by_the_write;
    fs::create_directories(plan_.directory, reported_by_the_write);
    for (int k = 2; fs::exists(path, reported_by_the_write); ++k) {
      if (!options_.restart.empty() && same_path(path, options_.restart)) break;
      path.replace_filename(fmt::format("checkpoint_{}.h5", k));
    }
  });
  return path;
}

std::string RunFiles::write_checkpoint(const Solver& solver) const {
  std::string path = checkpoint_path();
  const auto describe = [&](Hdf5File& file) {
    if (average_) average_->describe(file);
  };
  detail::write_checkpoint(solver, path, directory_ ? directory_->label() : "", describe,
                           average_ ? std::vector{average_->sums()} : std::vector<Hdf5Cells>());
  return path;
}

}  // namespace fluxlb::detail
