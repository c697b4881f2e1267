#include <fluxlb/backends/detail/platform/launcher.hpp>

#include <cstdlib>
#include <string_view>
#include <vector>

namespace fluxlb::detail {

Launcher find_launcher(const std::function<const char*(const char*)>& lookup, bool has_terminal) {
  const auto number = [&](const char* name) {
    return lookup(name) == nullptr ? -1 : std::strtoll(lookup(name), nullptr, 10);
  };
  const char* choice = lookup("FLUXLB_MPI");
  if (choice != nullptr && choice == std::string_view("0")) return {};
  const bool is_forced = choice != nullptr;

  // The innermost launcher comes first, since mpirun may itself run in a step of Slurm's.
  std::vector counts{"OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "PMI_SIZE"};
  const auto step = number("SLURM_STEP_ID");
  // What a shell starts is alone. That of a batch script or of salloc has a reserved step, and that
  // of `srun --pty` a port, which another srun passes on, but without the terminal.
  const bool is_in_shell = step >= 0xfffffff0 || (has_terminal && number("SLURM_PTY_PORT") >= 0);
  if (step >= 0 && !is_in_shell)
    counts.insert(counts.end(), {"SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"});
  for (const char* name : counts) {
    const auto tasks = static_cast<int>(number(name));
    if (tasks > 1) return {true, tasks, name};
    if (tasks == 1) return {is_forced, 0, ""};
  }
  const bool is_a_rank =
      number("PMI_RANK") >= 0 || number("PMIX_RANK") >= 0 || number("ALPS_APP_PE") >= 0;
  return {is_forced || (is_a_rank && !is_in_shell), 0, ""};
}

}  // namespace fluxlb::detail
