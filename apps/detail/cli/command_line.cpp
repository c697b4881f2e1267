#include <fluxlb/apps/detail/cli/command_line.hpp>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <sstream>

#include <fluxlb/apps/detail/io/read_file.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

using Command = CommandLine::Command;

CLI::Validator not_empty() {
  return {[](const std::string& text) { return text.empty() ? "must not be empty" : ""; }, ""};
}

void add_common_options(CLI::App& app, CommandLine& line) {
  app.add_option_function<std::string>(
         "--precision",
         [&line](const std::string& name) {
           line.precision = precision_named(name, "--precision");
         },
         "double (default) or float")
      ->type_name("NAME")
      ->take_last();
  app.add_option_function<std::string>(
         "--scheme",
         [&line](const std::string& name) { line.scheme = scheme_named(name, "--scheme"); },
         "corrected (default), bgk, tracking or relaxed-flux")
      ->type_name("NAME")
      ->take_last();
  app.add_option_function<std::vector<std::string>>(
         "--set",
         [&line](const std::vector<std::string>& more) {
           line.settings.insert(line.settings.end(), more.begin(), more.end());
         },
         "A parameter (mu=0.01, g=0,-1), or a key of the case (time.end=2)")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  app.add_flag("--json", line.json, "Print the results as JSON");
  app.add_flag("--quiet", line.quiet, "Show no progress");
}

void add_verify_options(CLI::App& verify, CommandLine& line) {
  verify
      .add_option("--resolutions", line.resolutions,
                  "Cells along an axis (64,128,256; in 3D 16,32,64)")
      ->type_name("N,...")
      ->delimiter(',');
  verify.add_option("--end", line.end, "The time at which errors are measured (1)")->type_name("T");
  verify.add_option("--steps", line.steps, "Take FACTOR * N^POWER steps per unit time")
      ->type_name("FACTOR,POWER")
      ->delimiter(',');
  verify
      .add_option("--walls", line.walls,
                  "Put walls across the last axis: a kind of the listing's, or held")
      ->type_name("KIND")
      ->check(not_empty());
  verify.add_flag("--stretched", line.stretched, "Stretch every axis");
  verify.add_option("--tau", line.tau, "Set the relaxation time of every field, or of one")
      ->type_name("[FIELD=]VALUE");
  verify.add_option("--tau-even", line.tau_even, "The same for the even moments")
      ->type_name("[FIELD=]VALUE");
}

/// Minutes, M:S, H:M:S or D-H:M:S, as Slurm has them.
double seconds_of(const std::string& text) {
  std::string marks;
  std::vector<double> numbers;
  std::istringstream stream(text + "$");
  char mark = 0;
  for (double number = 0; stream >> number >> mark && number >= 0; marks += mark)
    numbers.push_back(number);
  const std::map<std::string, std::vector<double>> units{
      {"$", {60}}, {":$", {60, 1}}, {"::$", {3600, 60, 1}}, {"-::$", {86400, 3600, 60, 1}}};
  const auto form = units.find(marks);
  const double seconds = form == units.end() ? 0
                                             : std::inner_product(numbers.begin(), numbers.end(),
                                                                  form->second.begin(), 0.0);
  if (seconds > 0 && text.find('$') == std::string::npos) return seconds;
  throw InputError(
      "--wall-time",
      "expected a positive time as MINUTES, M:S, H:M:S or D-H:M:S, but found '" + text + "'");
}

void add_run_options(CLI::App& run, CommandLine& line) {
  run.add_option("case", line.case_file, "The case file")->type_name("FILE")->required();
  run.add_option("--csv", line.csv, "Write the last state, a row per cell")
      ->type_name("FILE")
      ->check(not_empty());
  run.add_option("--restart", line.restart, "Go on from a checkpoint")
      ->type_name("FILE")
      ->check(not_empty());
  run.add_option("--output", line.output, "Write into this directory")
      ->type_name("DIR")
      ->check(not_empty());
  run.add_option_function<std::string>(
         "--wall-time", [&line](const std::string& text) { line.wall_time = seconds_of(text); },
         "Write a checkpoint and stop after so many minutes, or H:M:S")
      ->type_name("TIME");
  run.add_flag("--trace", line.trace,
               "Find where a failure began on a large grid too; doubles the memory");
  run.add_flag("--overwrite", line.overwrite, "Delete an earlier run's results");
}

void add_converge_options(CLI::App& converge, CommandLine& line) {
  converge.add_option("case", line.case_file, "The case file")->type_name("FILE")->required();
  converge.add_option("--levels", line.levels, "Grids, each with half the cells of the last (3)")
      ->type_name("N")
      ->check(CLI::Range(2, 12).description(""));
  converge.add_option("--error", line.error, "Estimate the cells and time for this error")
      ->type_name("E")
      ->check(CLI::Range(1e-16, 1.0).description(""));
  const auto add_path = [&](const char* name, std::string& path, const char* type,
                            const char* help) {
    converge.add_option(name, path, help)->type_name(type)->check(not_empty());
  };
  add_path("--csv", line.csv, "FILE", "Write the extrapolated fields, a row per cell");
  add_path("--vtk", line.vtk, "FILE", "The same as a VTK file");
  add_path("--output", line.output, "DIR", "Write the plot into this directory");
  converge.add_flag("--overwrite", line.overwrite, "Replace the files of --csv and --vtk");
}

void add_bench_options(CLI::App& bench, CommandLine& line) {
  bench
      .add_option_function<double>(  // so that 1e8 will do
          "--cells",
          [&line](double cells) {
            if (!(cells >= 1 && cells <= 1e15 && cells == std::floor(cells))) {
              throw InputError("--cells", "must be a whole number from 1 to 1e15");
            }
            line.cells = static_cast<std::int64_t>(cells);
          },
          "Cells in all (enough for 2 GB of populations)")
      ->type_name("N");
  bench.add_option("--repeats", line.repeats, "Timings to take the median of (5)")
      ->type_name("N")
      ->check(CLI::Range(1, 1000).description(""));
}

/// Names the nearest command or option to the first argument that was not understood.
void refuse_leftovers(const CLI::App& app) {
  const std::vector<std::string> leftovers = app.remaining(true);
  const std::vector<CLI::App*> chosen = app.get_subcommands();
  if (leftovers.empty() && !chosen.empty()) return;
  const std::string word = leftovers.empty() ? "" : leftovers[0].substr(0, leftovers[0].find('='));
  std::vector<std::string> valid;
  if (word.starts_with('-')) {
    for (const CLI::Option* option : (chosen.empty() ? &app : chosen[0])->get_options()) {
      if (option->nonpositional()) valid.push_back(option->get_name());
    }
    throw InputError(unknown_name("option", word, valid));
  }
  if (!chosen.empty()) throw InputError("unexpected argument '" + leftovers[0] + "'; see --help");
  if (word.empty())
    throw InputError(
        "a command is missing: run, converge, starter, verify, describe or bench; see --help");
  if (word.ends_with(".toml"))
    throw InputError("a command is missing; did you mean 'run " + word + "'?");
  for (const CLI::App* command : app.get_subcommands({})) valid.push_back(command->get_name());
  throw InputError(unknown_name("command", word, valid));
}

}  // namespace

CommandLine parse_command_line(const std::string& system, const std::string& program,
                               std::vector<std::string> arguments) {
  CommandLine line;
  CLI::App app("The " + system + " solver, derived by fluxlb.", program);
  app.footer(
      "Options that start with --kokkos- go to Kokkos; see --kokkos-help.\n"
      "Exit codes: 0 done, 1 the run failed, 2 bad input.");
  app.allow_extras()->require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  const auto add_command = [&](Command command, const char* name,
                               const char* description) -> CLI::App& {
    CLI::App& sub = *app.add_subcommand(name, description);
    sub.callback([&line, command] { line.command = command; });
    return sub;
  };
  add_run_options(add_command(Command::run, "run", "Run a case file"), line);
  add_converge_options(
      add_command(Command::converge, "converge", "Estimate the error of a case's answer"), line);
  add_command(Command::starter, "starter", "Print a commented case file to start from");
  add_verify_options(
      add_command(Command::verify, "verify", "Measure errors and orders against an exact solution"),
      line);
  add_command(Command::describe, "describe", "Show the system and the scheme derived from it")
      .add_flag("--latex", line.latex, "Print LaTeX");
  add_bench_options(
      add_command(Command::bench, "bench", "Time the kernel beside the memory bandwidth"), line);

  // Common options may come before the command or after it, and every help lists them.
  std::vector<CLI::App*> levels = app.get_subcommands({});
  levels.push_back(&app);
  for (CLI::App* level : levels) {
    add_common_options(*level, line);
    level->set_version_flag("--version", system + " (fluxlb " FLUXLB_VERSION ")");
  }

  try {
    std::ranges::reverse(arguments);
    app.parse(arguments);
  } catch (const CLI::CallForHelp&) {
    line.text = app.help();
  } catch (const CLI::CallForVersion& version) {
    line.text = version.what();
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what() + std::string("; see --help"));
  }
  if (!line.text.empty()) {
    line.command = Command::print;
    return line;
  }
  refuse_leftovers(app);
  // A shell leaves the "~" of --output=~/out alone.
  for (std::string* path : {&line.case_file, &line.csv, &line.vtk, &line.restart, &line.output})
    *path = with_home(*path);
  if (line.json && line.latex) throw InputError("give either --json or --latex, not both");
  if (line.steps.size() != 2 && !line.steps.empty())
    throw InputError("--steps", "needs FACTOR,POWER");
  return line;
}

}  // namespace fluxlb::detail
