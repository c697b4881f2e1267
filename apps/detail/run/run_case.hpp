// The `run` command.
#pragma once

#include <functional>
#include <string>

#include <fluxlb/apps/detail/case_file/run_plan.hpp>
#include <fluxlb/apps/detail/run/run_options.hpp>

namespace fluxlb::detail {

enum class Ending { end, steady, signal, wall_time };

inline bool is_interruption(Ending ending) { return ending >= Ending::signal; }

struct RunSummary {
  Ending ending = Ending::end;
  double seconds = 0;
  double mlups = 0;        // over the whole run, output included
  std::string directory;   // empty if it was not used
  std::string checkpoint;  // the last one written, if any
};

/// Sets a solver up, or restarts it, and takes it through the plan. `started` is called once all
/// input has been accepted, and `ended` once all is written. Until the former, any InputError
/// leaves every file as it was.
void run_case(const CompiledSystem& system, const RunPlan& plan, const RunOptions& options,
              const std::function<void(const Solver&)>& started,
              const std::function<void(const Solver&, const RunSummary&)>& ended);

}  // namespace fluxlb::detail
