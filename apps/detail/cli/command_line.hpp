// What a solver is asked to do.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <fluxlb/backends/setup.hpp>

namespace fluxlb::detail {

struct CommandLine {
  enum class Command { print, verify, run, converge, describe, bench, starter };

  bool has_case() const { return command == Command::run || command == Command::converge; }

  Command command = Command::print;
  std::string text;  // to print: the help or the version

  std::optional<Scheme> scheme;
  std::optional<Precision> precision;
  std::vector<std::string> settings;  // NAME=VALUE
  bool json = false;
  bool quiet = false;

  // verify
  std::vector<int> resolutions;
  double end = 1;
  std::vector<double> steps;     // factor and power, or none
  std::vector<std::string> tau;  // VALUE or FIELD=VALUE
  std::vector<std::string> tau_even;
  std::string walls;
  bool stretched = false;

  // run
  std::string case_file;
  std::string csv;
  std::string restart;
  std::string output;
  bool overwrite = false;
  bool trace = false;
  double wall_time = HUGE_VAL;  // in seconds

  // converge, besides those of run
  int levels = 3;
  double error = 0;
  std::string vtk;

  // describe
  bool latex = false;

  // bench
  std::int64_t cells = 0;
  int repeats = 5;
};

/// `arguments` lack the program's name and Kokkos' options. Throws InputError.
CommandLine parse_command_line(const std::string& system, const std::string& program,
                               std::vector<std::string> arguments);

}  // namespace fluxlb::detail
