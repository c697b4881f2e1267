#include <fluxlb/backends/runtime.hpp>

#include <Kokkos_Core.hpp>
#include <cstdlib>
#include <string_view>

#include <fluxlb/backends/detail/platform/launch.hpp>
#include <fluxlb/backends/detail/platform/mpi.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb {
namespace {

/// Kokkos would abort with a backtrace.
void require_device() {
#ifdef KOKKOS_ENABLE_CUDA
  int devices = 0;
  if (cudaGetDeviceCount(&devices) != cudaSuccess || devices == 0) {
    throw RunError("this solver was built for CUDA, but there is no CUDA device");
  }
#endif
}

/// Starting MPI takes a good part of a second, which a process on its own need not spend.
[[maybe_unused]] bool started_by_launcher() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMI_RANK", "PMIX_RANK",
                           "MV2_COMM_WORLD_SIZE", "SLURM_STEP_ID", "ALPS_APP_PE", "FLUXLB_MPI"}) {
    if (std::getenv(name) != nullptr) return true;
  }
  return false;
}

}  // namespace

Runtime::Runtime(int& argc, char** argv) {
  require_device();
#ifdef FLUXLB_HAS_MPI
  int running = 0;
  MPI_Initialized(&running);
  if (running == 0 && started_by_launcher()) {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    owns_mpi_ = true;
  }
#endif
  if (Kokkos::is_initialized()) return;
  // Its advice on binding threads is in the manual, and would otherwise open every run's output.
  setenv("KOKKOS_DISABLE_WARNINGS", "1", 0);
  Kokkos::initialize(argc, argv);
  owns_kokkos_ = true;
}

Runtime::~Runtime() {
  if (owns_kokkos_) Kokkos::finalize();
#ifdef FLUXLB_HAS_MPI
  if (owns_mpi_) MPI_Finalize();
#endif
}

int Runtime::rank() {
  int rank = 0;
#ifdef FLUXLB_HAS_MPI
  if (detail::mpi_is_running()) MPI_Comm_rank(MPI_COMM_WORLD, &rank);
#endif
  return rank;
}

int Runtime::ranks() {
  int ranks = 1;
#ifdef FLUXLB_HAS_MPI
  if (detail::mpi_is_running()) MPI_Comm_size(MPI_COMM_WORLD, &ranks);
#endif
  return ranks;
}

int Runtime::threads() { return Kokkos::DefaultExecutionSpace().concurrency(); }

const char* Runtime::execution_space() {
  return detail::on_mock_gpu ? "a mock GPU" : Kokkos::DefaultExecutionSpace::name();
}

}  // namespace fluxlb
