// All that a case file says: the problem, when to stop, and what to write.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <fluxlb/apps/detail/case_file/case_entry.hpp>
#include <fluxlb/apps/detail/case_file/output_times.hpp>
#include <fluxlb/apps/output.hpp>

namespace fluxlb::detail {

struct Model;

struct SeriesPlan {
  enum class Kind { fields, picture, probe, line, totals, extrema, fluxes, torque };

  Kind kind = Kind::fields;
  std::string name;  // that its files start with
  std::string key;   // of its table
  Schedule schedule;
  std::vector<std::string> names;
  Picture picture;
  std::vector<Point> points;
  std::string boundary;                               // that a torque acts on
  std::string suffix;                                 // of the fields' files
  Precision precision = Precision::double_precision;  // of those
};

struct AveragePlan {
  std::vector<std::string> names;
  double from = 0;
  double every = 0;  // chosen, if zero
};

struct SteadyPlan {
  double tolerance = 0;
  double every = 0;  // chosen, if zero
  std::vector<std::string> names;
};

struct CheckpointPlan {
  double every = 0;    // never, if zero
  double minutes = 0;  // likewise
  bool at_end = true;
};

struct RunPlan {
  CaseEntry source;
  std::vector<std::string> inputs;  // the case file, and the files that it reads
  Setup setup;
  Grid grid;
  double end = 0;
  Precision precision = Precision::double_precision;
  std::optional<SteadyPlan> steady;
  bool writes = false;  // whether the directory is used even if no signal comes
  std::string directory;
  std::vector<SeriesPlan> series;
  std::optional<AveragePlan> average;
  CheckpointPlan checkpoints;
};

/// Keys and values, as `override_entry` takes them.
using Overrides = std::vector<std::pair<std::string, std::string>>;

/// Throws InputError with the file and the line.
RunPlan read_plan(const Model& model, const std::string& path, const Overrides& overrides);

/// The message without the key.
inline std::string cause_of(const InputError& error) {
  const std::string text = error.what();
  return text.starts_with(error.key() + ": ") ? text.substr(error.key().size() + 2) : text;
}

/// Runs `work`, and puts the place of its key in front of any InputError that has one.
template <class Work>
auto with_places(const CaseEntry& source, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    if (error.key().empty()) throw;
    throw InputError(place_of(source, error.key()) + ": " + error.what());
  }
}

/// Runs `work`, and gives `key` to any InputError that has none.
template <class Work>
auto at_key(const std::string& key, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    if (!error.key().empty()) throw;
    throw InputError(key, cause_of(error));
  }
}

}  // namespace fluxlb::detail
