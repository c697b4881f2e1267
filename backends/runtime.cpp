#include <fluxlb/backends/runtime.hpp>

#include <Kokkos_Core.hpp>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>

#include <fluxlb/backends/detail/platform/launch.hpp>
#include <fluxlb/backends/detail/platform/launcher.hpp>
#include <fluxlb/backends/detail/platform/mpi.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb {
namespace {

/// Kokkos would abort with a backtrace.
void require_device() {
#ifdef KOKKOS_ENABLE_CUDA
  int devices = 0;
  cudaError_t error = cudaGetDeviceCount(&devices);
  if (error == cudaSuccess && devices == 0) error = cudaErrorNoDevice;
  if (error == cudaSuccess) return;
  int driver = 0;
  cudaDriverGetVersion(&driver);
  const auto version = [](int code) {
    return std::to_string(code / 1000) + "." + std::to_string(code % 1000 / 10);
  };
  throw RunError("this solver was built for CUDA " + version(CUDART_VERSION) +
                 ", which says: " + cudaGetErrorString(error) + " (" + cudaGetErrorName(error) +
                 ")" + (driver > 0 ? "; the driver serves CUDA " + version(driver) : ""));
#endif
}

/// Says whether it did. That takes a good part of a second, which a lone process need not spend.
bool start_mpi() {
  const detail::Launcher launcher =
      detail::find_launcher(std::getenv, std::ifstream("/dev/tty").is_open());
  const std::string tasks =
      launcher.variable + " says that " + std::to_string(launcher.tasks) + " tasks were started";
#ifdef FLUXLB_HAS_MPI
  int running = 0;
  MPI_Initialized(&running);
  if (running != 0 || !launcher.wants_mpi) return false;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  const int ranks = Runtime::ranks();
  if (ranks >= launcher.tasks) return true;
  MPI_Finalize();
  throw RunError(tasks + ", but MPI joins " + std::to_string(ranks) +
                 ". Use this MPI's own launcher, or srun's --mpi option; for separate runs, set "
                 "FLUXLB_MPI=0");
#else
  if (launcher.tasks > 1) {
    std::fprintf(stderr, "%s, but this solver was built without MPI, so each runs on its own\n",
                 tasks.c_str());
  }
  return false;
#endif
}

/// Kokkos' advice on binding threads is in the manual, and would open every run's output. With a
/// GPU its other warnings matter, so there it is given the setting that OpenMP has anyway.
void spare_advice_on_threads() {
#ifdef KOKKOS_ENABLE_CUDA
  setenv("OMP_PROC_BIND", std::getenv("OMP_PLACES") == nullptr ? "false" : "true", 0);
#else
  setenv("KOKKOS_DISABLE_WARNINGS", "1", 0);
#endif
}

}  // namespace

Runtime::Runtime(int& argc, char** argv) {
  require_device();
  owns_mpi_ = start_mpi();
  if (Kokkos::is_initialized()) return;
  spare_advice_on_threads();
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
