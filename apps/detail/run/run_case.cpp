#include <fluxlb/apps/detail/run/run_case.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <fluxlb/apps/checkpoint.hpp>
#include <fluxlb/apps/detail/io/checkpoint_file.hpp>
#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/apps/detail/run/run_files.hpp>
#include <fluxlb/apps/detail/run/steady_check.hpp>
#include <fluxlb/apps/detail/run/stop_signals.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>

namespace fluxlb::detail {
namespace {

/// Something that recurs at the steps nearest to its times, and so never changes the step.
class Reminder {
 public:
  Reminder(double every, const Solver& solver) : schedule_{every, {}}, solver_(solver) { renew(); }

  double next() const { return due_; }
  /// True once for each time.
  bool rings() {
    if (due_ > horizon()) return false;
    renew();
    return true;
  }

 private:
  double horizon() const { return solver_.time() + solver_.stepping().step / 2; }
  void renew() { due_ = schedule_.after(horizon()); }

  Schedule schedule_;
  const Solver& solver_;
  double due_ = 0;
};

class CaseRun {
 public:
  CaseRun(Solver& solver, const RunPlan& plan, const RunOptions& options, RunFiles& files)
      : solver_(solver),
        plan_(plan),
        options_(options),
        files_(files),
        progress_(options.progress),
        checkpoints_(plan.checkpoints.every, solver),
        steady_checks_(steady_interval(plan, solver), solver) {
    if (now_ > plan.end + slack()) {
      throw InputError("time.end", fmt::format("is {}, but {} is at t = {} already", plan.end,
                                               options.restart, now_));
    }
    if (plan.steady) {
      try {
        steady_.emplace(solver, plan.steady->names);
      } catch (const InputError& error) {
        throw InputError("time.steady.fields", cause_of(error));
      }
    }
    files.open(solver, now_, slack());
  }

  RunSummary finish() {
    try {
      while (summary_.ending == Ending::end && now_ < plan_.end - slack()) go_to_next_stop();
    } catch (const RunError& error) {
      if (summary_.checkpoint.empty()) throw;
      throw RunError(fmt::format("{}; {} holds the state at t = {}", error.what(),
                                 summary_.checkpoint, saved_time_));
    }
    const bool interrupted = is_interruption(summary_.ending);
    if (!interrupted) files_.record(now_, slack(), true);
    if (interrupted || (plan_.writes && plan_.checkpoints.at_end)) save();
    if (summary_.ending == Ending::end) refuse_accelerated_transient(solver_);
    if (plan_.writes) summary_.directory = plan_.directory;
    summary_.seconds = watch_.seconds();
    summary_.mlups = mlups();
    return summary_;
  }

 private:
  double slack() const { return 1e-6 * solver_.stepping().step + 1e-14 * std::abs(now_); }

  double mlups() const {
    const auto cells = static_cast<double>(solver_.grid().box().size());
    return 1e-6 * cells * static_cast<double>(solver_.steps() - first_step_) / watch_.seconds();
  }

  bool checkpoint_overdue() const {
    return plan_.checkpoints.minutes > 0 && since_saved_.seconds() > 60 * plan_.checkpoints.minutes;
  }

  bool is_out_of_time() const { return options_.started.seconds() > options_.wall_time; }

  bool proceed() {
    if (progress_.due()) {
      std::string status = fmt::format("t = {:.5g}, {:.4g} MLUP/s", solver_.time(), mlups());
      if (change_) status += fmt::format(", change {:.1e}", *change_);
      progress_.show((solver_.time() - start_) / (plan_.end - start_), status);
    }
    return !signals_.received() && !checkpoint_overdue() && !is_out_of_time();
  }

  void save() {
    if (saved_time_ != now_) summary_.checkpoint = files_.write_checkpoint(solver_);
    saved_time_ = now_;
    since_saved_ = {};
  }

  void go_to_next_stop() {
    const Stepping before = solver_.stepping();
    const double due = files_.next_due(now_ + slack());
    const double exact = due < plan_.end - slack() ? due : plan_.end;
    const double reminder =
        std::min({checkpoints_.next(), steady_checks_.next(), files_.next_sample()});
    const bool arrived = solver_.advance_towards(exact, reminder, [this] { return proceed(); });
    now_ = arrived ? exact : tidy_time(solver_.time());

    // Only a step that the user has asked for is worth a word when it changes.
    const Stepping& after = solver_.stepping();
    if (before.longest_step == solver_.setup().time.step &&
        after.longest_step < before.longest_step) {
      print_remark(fmt::format("by t = {:.6g} the step was shortened to {:.6g} ({})", now_,
                               after.longest_step, after.reason));
    }
    if (!arrived) solver_.check();
    files_.record(now_, slack(), false);
    if (steady_checks_.rings()) {
      change_ = steady_->look();
      const double tolerance = plan_.steady->tolerance;
      if (*change_ <= tolerance && steady_->drivers_have_settled(plan_.end, tolerance))
        summary_.ending = Ending::steady;
    }
    const bool overdue = on_any_rank(checkpoint_overdue());
    if (checkpoints_.rings() || overdue) save();
    const bool unfinished = summary_.ending == Ending::end && now_ < plan_.end - slack();
    if (on_any_rank(is_out_of_time()) && unfinished) summary_.ending = Ending::wall_time;
    if (on_any_rank(signals_.received()) && unfinished) summary_.ending = Ending::signal;
  }

  Solver& solver_;
  const RunPlan& plan_;
  const RunOptions& options_;
  RunFiles& files_;
  const StopSignals signals_;
  const Stopwatch watch_;
  const double start_ = tidy_time(solver_.time());
  const std::int64_t first_step_ = solver_.steps();
  double now_ = start_;
  Progress progress_;
  Reminder checkpoints_;
  Reminder steady_checks_;
  std::optional<SteadyCheck> steady_;
  std::optional<double> change_;
  double saved_time_ = NAN;
  Stopwatch since_saved_;
  RunSummary summary_;
};

/// Such a run more often comes from a slip in the units than from a wish.
void remark_on_length(const Solver& solver, const RunPlan& plan) {
  const Stepping& stepping = solver.stepping();
  const double steps = (plan.end - solver.time()) / stepping.step;
  if (steps <= 1e9) return;
  print_remark(
      fmt::format("this run will take {:.2g} steps of {:.3g} ({}) to reach t = {}{}; check "
                  "time.end and the units of "
                  "the parameters",
                  steps, stepping.step, stepping.reason, plan.end,
                  plan.steady ? ", unless it gets steady first" : ""));
}

void remark_on_parameters(const Solver& solver, const std::string& path) {
  on_first_rank([&] {
    const Constants before = read_header(Hdf5File::open(path), path).parameters;
    for (const auto& [name, value] : parameter_constants(*solver.system().model, solver.setup())) {
      if (!before.contains(name) || before.at(name) == value) continue;
      print_remark(
          fmt::format("{} is now {}, and was {} in {}", name, value, before.at(name), path));
    }
  });
}

}  // namespace

void run_case(const CompiledSystem& system, const RunPlan& plan, const RunOptions& options,
              const std::function<void(const Solver&)>& started,
              const std::function<void(const Solver&, const RunSummary&)>& ended) {
  with_places(plan.source, [&] {
    RunFiles files(plan, options);
    const Setup& setup = plan.setup;
    Solver solver = options.restart.empty()
                        ? Solver(system, plan.precision, setup)
                        : restart(system, plan.precision, setup, options.restart);
    for (const std::string& remark : solver.remarks()) print_remark(remark);
    if (!options.restart.empty()) remark_on_parameters(solver, options.restart);
    const RunSummary summary = [&] {
      CaseRun run(solver, plan, options, files);
      wait_for_ranks();  // once the run says that it has started, every rank catches signals
      remark_on_length(solver, plan);
      started(solver);
      return run.finish();
    }();
    if (!options.csv.empty() && !is_interruption(summary.ending)) write_csv(solver, options.csv);
    ended(solver, summary);
  });
}

}  // namespace fluxlb::detail
