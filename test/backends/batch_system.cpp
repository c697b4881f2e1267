// What the library learns from a launcher and a control group, and tells a profiler.
#include <Kokkos_Core.hpp>
#include <filesystem>
#include <fstream>
#include <map>
#include <set>

#include <fluxlb/backends/detail/platform/launcher.hpp>
#include <fluxlb/backends/detail/platform/memory_limits.hpp>

#include "support/cases.hpp"

namespace fluxlb::test {
namespace {

/// The tasks that MPI must join: 0 for any number, and -1 if it is not started.
int tasks_under(const std::map<std::string, const char*>& variables, bool has_terminal = false) {
  const detail::Launcher launcher = detail::find_launcher(
      [&](const char* name) { return variables.contains(name) ? variables.at(name) : nullptr; },
      has_terminal);
  return launcher.wants_mpi ? launcher.tasks : -1;
}

TEST(Launcher, StartsMpiOnlyForSeveralTasks) {
  EXPECT_EQ(tasks_under({}), -1);
  EXPECT_EQ(tasks_under({{"SLURM_NTASKS", "8"}}), -1);
  EXPECT_EQ(tasks_under({{"SLURM_STEP_ID", "4294967290"}, {"SLURM_NTASKS", "8"}}), -1);
  EXPECT_EQ(
      tasks_under({{"SLURM_STEP_ID", "0"}, {"SLURM_STEP_NUM_TASKS", "1"}, {"PMIX_RANK", "0"}}), -1);
  EXPECT_EQ(tasks_under({{"SLURM_STEP_ID", "2"}, {"SLURM_STEP_NUM_TASKS", "8"}}), 8);
  EXPECT_EQ(tasks_under({{"SLURM_STEP_ID", "0"}, {"SLURM_STEP_NUM_TASKS", "1"}, {"PMI_SIZE", "4"}}),
            4);
  EXPECT_EQ(tasks_under({{"OMPI_COMM_WORLD_SIZE", "4"}, {"FLUXLB_MPI", "0"}}), -1);
  const std::map<std::string, const char*> shell{{"SLURM_STEP_ID", "0"},
                                                 {"SLURM_STEP_NUM_TASKS", "8"},
                                                 {"SLURM_PTY_PORT", "4000"},
                                                 {"PMIX_RANK", "0"}};
  EXPECT_EQ(tasks_under(shell, true), -1);
  EXPECT_EQ(tasks_under(shell, false), 8);
  EXPECT_EQ(tasks_under({{"FLUXLB_MPI", "1"}}), 0);
  EXPECT_EQ(tasks_under({{"ALPS_APP_PE", "3"}}), 0);
}

double bytes_left_with(const std::map<std::string, std::string>& files) {
  std::string root = std::filesystem::temp_directory_path() / "fluxlb_XXXXXX";
  EXPECT_NE(mkdtemp(root.data()), nullptr);
  for (const auto& [name, text] : files) {
    const std::filesystem::path path = std::filesystem::path(root) / name;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << text;
  }
  const double bytes = detail::control_group_limit(root).bytes;
  std::filesystem::remove_all(root);
  return bytes;
}

TEST(MemoryLimits, AreThoseOfTheJobsOwnGroupAndItsParents) {
  EXPECT_EQ(bytes_left_with({}), HUGE_VAL);
  EXPECT_EQ(
      bytes_left_with({{"proc/self/cgroup", "0::/job/step\n"},
                       {"sys/fs/cgroup/job/step/memory.max", "max\n"},
                       {"sys/fs/cgroup/job/memory.max", "1000\n"},
                       {"sys/fs/cgroup/job/memory.current", "700\n"},
                       {"sys/fs/cgroup/job/memory.stat", "inactive_file 400\nactive_file 100\n"}}),
      800);
  EXPECT_EQ(bytes_left_with({{"proc/self/cgroup", "5:cpu:/other\n4:memory:/slurm/job\n"},
                             {"sys/fs/cgroup/memory/memory.limit_in_bytes", "9000\n"},
                             {"sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes", "500\n"},
                             {"sys/fs/cgroup/memory/slurm/job/memory.usage_in_bytes", "100\n"}}),
            400);
}

TEST(Profiling, ToolsSeeNamedRegions) {
  static std::set<std::string> names;
  static int depth = 0;
  Kokkos::Tools::Experimental::set_push_region_callback([](const char* name) {
    names.insert(name);
    ++depth;
  });
  Kokkos::Tools::Experimental::set_pop_region_callback([] { --depth; });
  Solver solver = start(flow(), stirred_flow(12, 12));
  solver.step(2);
  solver.boundary_fluxes();
  Kokkos::Tools::Experimental::set_push_region_callback(nullptr);
  Kokkos::Tools::Experimental::set_pop_region_callback(nullptr);
  EXPECT_THAT(names, testing::IsSupersetOf({"fluxlb::start", "fluxlb::steps",
                                            "fluxlb::health_check", "fluxlb::reduce_links"}));
  EXPECT_EQ(depth, 0);
}

}  // namespace
}  // namespace fluxlb::test
