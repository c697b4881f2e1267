#include <fluxlb/apps/detail/cli/solver_main.hpp>

#include <fmt/format.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <new>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <fluxlb/apps/detail/case_file/case_reader.hpp>
#include <fluxlb/apps/detail/cli/bench.hpp>
#include <fluxlb/apps/detail/cli/command_line.hpp>
#include <fluxlb/apps/detail/cli/describe_command.hpp>
#include <fluxlb/apps/detail/cli/reports.hpp>
#include <fluxlb/apps/detail/cli/starter.hpp>
#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/apps/detail/io/set_up_progress.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

using Command = CommandLine::Command;
enum ExitCode { done = 0, failed = 1, bad_input = 2 };

std::string trimmed_text(const std::string& text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first == std::string::npos ? ""
                                    : text.substr(first, text.find_last_not_of(' ') + 1 - first);
}

/// A name without a dot is a parameter's, or one of the keys above a case's first table.
Overrides overrides_of(const Model& model, const CommandLine& line) {
  Overrides overrides;
  for (const std::string& setting : line.settings) {
    const std::size_t sign = setting.find('=');
    std::string key = trimmed_text(setting.substr(0, sign));
    if (sign == std::string::npos || key.empty()) {
      throw InputError(fmt::format("--set: expected NAME=VALUE, but found '{}'", setting));
    }
    const bool is_option = (key == "precision" || key == "scheme") &&
                           std::ranges::count(symbol_names(model.parameters), key) == 0;
    if (is_option && !line.has_case())
      throw InputError(fmt::format("--set: {0} is no parameter; use the option --{0}", key));
    if (!is_option && key.find('.') == std::string::npos) key.insert(0, "parameters.");
    if (!line.has_case() && !key.starts_with("parameters.")) {
      throw InputError(
          fmt::format("--set: {} is a key of a case, which only 'run' and 'converge' have", key));
    }
    overrides.emplace_back(key, trimmed_text(setting.substr(sign + 1)));
  }
  return overrides;
}

/// For the commands that have no case.
Setup setup_of(const Model& model, const CommandLine& line) {
  CaseEntry nothing;
  nothing.place = "--set";
  Setup setup;
  setup.scheme = line.scheme.value_or(Scheme::corrected);
  setup.parameters = with_places(
      nothing, [&] { return read_parameters(model, nothing, overrides_of(model, line)); });
  return setup;
}

std::map<std::string, double> relaxation_times(const Model& model, const Names& settings,
                                               const std::string& option) {
  std::map<std::string, double> times;
  for (const std::string& setting : settings) {
    const std::size_t sign = setting.find('=');
    const bool for_all = sign == std::string::npos;
    const double value =
        HostFormula(for_all ? setting : setting.substr(sign + 1), {}, {}, option)();
    for (const std::string& name :
         for_all ? symbol_names(model.fields) : Names{setting.substr(0, sign)}) {
      times[name] = value;
    }
  }
  return times;
}

int verify_command(const CompiledSystem& system, const CommandLine& line, const Setup& setup,
                   Precision precision) {
  const Model& model = *system.model;
  VerifyOptions options{setup.scheme, precision, setup.parameters, line.resolutions, line.end};
  if (!line.steps.empty()) options.steps = StepRule{line.steps[0], line.steps[1]};
  options.relaxation.tau = relaxation_times(model, line.tau, "--tau");
  options.relaxation.tau_even = relaxation_times(model, line.tau_even, "--tau-even");
  options.progress = !line.quiet;
  options.walls = line.walls;
  options.stretched = line.stretched;
  const Verification result = verify(system, options);
  print_result((line.json ? verification_json : verification_text)(model, options, result));
  return result.passed() ? done : failed;
}

RunPlan plan_of(const CompiledSystem& system, const CommandLine& line) {
  Overrides overrides = overrides_of(*system.model, line);
  if (!line.output.empty()) overrides.emplace_back("output.directory", "'.'");  // makes the table

  RunPlan plan = read_plan(*system.model, line.case_file, overrides);
  if (!line.output.empty()) plan.directory = line.output;
  plan.precision = line.precision.value_or(plan.precision);
  plan.setup.scheme = line.scheme.value_or(plan.setup.scheme);
  return plan;
}

int converge_command(const CompiledSystem& system, const CommandLine& line) {
  const ConvergenceStudy study =
      converge_case(system, plan_of(system, line),
                    {line.levels, line.error, line.csv, line.vtk, line.overwrite, !line.quiet});
  print_result((line.json ? convergence_json : convergence_text)(*system.model, study));
  return done;
}

int run_command(const CompiledSystem& system, const CommandLine& line) {
  const RunOptions options{line.csv, line.restart, line.overwrite, !line.quiet, line.wall_time};
  SetUpProgress progress(!line.quiet);
  RunPlan plan = plan_of(system, line);
  plan.setup.trace_failures = line.trace;
  plan.setup.progress = std::ref(progress);

  int code = done;
  run_case(
      system, plan, options,
      [&](const Solver& solver) {
        progress.finish();
        if (!line.json) print_result(start_text(solver));
      },
      [&](const Solver& solver, const RunSummary& summary) {
        print_result((line.json ? run_json : end_text)(solver, summary));
        if (!is_interruption(summary.ending)) return;
        print_remark(fmt::format("stopped by {}; go on with --restart {}{}",
                                 summary.ending == Ending::signal ? "a signal" : "--wall-time",
                                 summary.checkpoint,
                                 line.output.empty() ? "" : " --output " + line.output));
        code = failed;
      });
  return code;
}

int carry_out(const CompiledSystem& system, const CommandLine& line) {
  if (line.command == Command::print) {
    print_result(line.text);
    return done;
  }
  if (line.command == Command::run) return run_command(system, line);
  if (line.command == Command::converge) return converge_command(system, line);
  const Setup setup = setup_of(*system.model, line);
  const Precision precision = line.precision.value_or(Precision::double_precision);
  if (line.command == Command::verify) return verify_command(system, line, setup, precision);
  if (line.command == Command::bench) {
    const BenchResult result =
        bench(system, precision, setup, {line.cells, line.repeats, !line.quiet});
    print_result(line.json ? bench_json(result) : bench_text(*system.model, result, line.repeats));
  } else if (line.command == Command::describe) {
    const DescribeFormat plain = line.latex ? DescribeFormat::latex : DescribeFormat::text;
    print_result(
        describe(system, setup.scheme, precision, line.json ? DescribeFormat::json : plain));
  } else {
    print_result(starter_case(*system.model, setup, precision));
  }
  return done;
}

/// What the ranks did not agree on must not leave the others waiting.
int fail_alone(const char* cause) {
  std::fprintf(stderr, "error: %s\n", cause);
  if (Runtime::ranks() > 1) std::_Exit(failed);
  return failed;
}

}  // namespace

int solver_main(const CompiledSystem& system, int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // a write past the limit on file size then fails like any other

#ifdef __GLIBC__
  // Set-up and output go through the grid in pieces, whose pages would be mapped anew for each.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif

  // Kokkos sees only its own options, or it would answer --help too.
  std::vector<char*> for_kokkos{argv[0]};
  Names arguments;
  bool kokkos_help = false;
  for (char* argument : std::span(argv, argc).subspan(1)) {
    const std::string_view text = argument;
    kokkos_help = kokkos_help || text == "--kokkos-help";
    if (text.starts_with("--kokkos-")) {
      for_kokkos.push_back(argument);
    } else {
      arguments.emplace_back(text);
    }
  }
  int kokkos_count = static_cast<int>(for_kokkos.size());
  for_kokkos.push_back(nullptr);

  std::optional<Runtime> runtime;
  std::string no_runtime;  // why; some commands need no device
  try {
    try {
      runtime.emplace(kokkos_count, for_kokkos.data());
    } catch (const RunError& error) {
      no_runtime = error.what();
    }
    if (kokkos_help && runtime) return done;
    const std::string program = argv[0];
    const CommandLine line = parse_command_line(std::string(system.model->name.view()),
                                                program.substr(program.rfind('/') + 1), arguments);
    const bool computes =
        line.has_case() || line.command == Command::verify || line.command == Command::bench;
    if (computes && !runtime) throw RunError(no_runtime);
    return carry_out(system, line);
  } catch (const InputError& error) {
    print_remark(fmt::format("error: {}", error.what()));
    return bad_input;
  } catch (const RunError& error) {
    print_remark(fmt::format("error: {}", error.what()));
    return failed;
  } catch (const std::bad_alloc&) {
    return fail_alone("out of memory");
  } catch (const std::exception& error) {
    return fail_alone(error.what());
  }
}

}  // namespace fluxlb::detail
