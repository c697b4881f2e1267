#include <fluxlb/backends/detail/platform/threads.hpp>

#include <unistd.h>

#include <Kokkos_Core.hpp>
#include <cstdint>
#include <ctime>
#include <numeric>
#include <vector>

#include <fluxlb/backends/detail/platform/crowding.hpp>

namespace fluxlb::detail {
namespace {

#if defined(__x86_64__) && !defined(__CUDACC__)
constexpr std::uint64_t flush_bits = 0x8040;  // MXCSR's flush-to-zero and denormals-are-zero
std::uint64_t float_mode() { return __builtin_ia32_stmxcsr(); }
void set_float_mode(std::uint64_t mode) { __builtin_ia32_ldmxcsr(static_cast<unsigned>(mode)); }
#elif defined(__aarch64__) && !defined(__CUDACC__)
constexpr std::uint64_t flush_bits = 1 << 24;  // FPCR's flush-to-zero
std::uint64_t float_mode() {
  std::uint64_t mode = 0;
  asm volatile("mrs %0, fpcr" : "=r"(mode));
  return mode;
}
void set_float_mode(std::uint64_t mode) { asm volatile("msr fpcr, %0" : : "r"(mode)); }
#else
constexpr std::uint64_t flush_bits = 0;
std::uint64_t float_mode() { return 0; }
void set_float_mode(std::uint64_t /*mode*/) {}
#endif

void run_flushing(const std::function<void(int)>& work, int thread) {
  const std::uint64_t mode = float_mode();
  set_float_mode(mode | flush_bits);
  work(thread);
  set_float_mode(mode);
}

double seconds_on(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

struct TimedShare {
  const std::function<void(int)>& work;
  double* busy;  // by thread

  void operator()(int thread) const {
    const double start = seconds_on(CLOCK_THREAD_CPUTIME_ID);
    run_flushing(work, thread);
    busy[thread] = seconds_on(CLOCK_THREAD_CPUTIME_ID) - start;
  }
};

thread_local Crowding crowding;

}  // namespace

void on_threads(const char* label, int count, const std::function<void(int)>& work) {
  if (count == 1) return run_flushing(work, 0);
  const double start = seconds_on(CLOCK_MONOTONIC);
  std::vector<double> busy(count);
  if (crowding.is_crowded()) {
    for (int thread = 0; thread < count; ++thread) run_flushing(work, thread);
  } else {
    Kokkos::parallel_for(
        label, Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>(0, count).set_chunk_size(1),
        TimedShare{work, busy.data()});
  }
  crowding.record(seconds_on(CLOCK_MONOTONIC) - start,
                  std::accumulate(busy.begin(), busy.end(), 0.0));
}

int host_threads() { return Kokkos::DefaultHostExecutionSpace().concurrency(); }

bool cores_are_crowded() { return crowding.is_crowded(); }

std::size_t cache_bytes() {
  long bytes = 0;
#ifdef _SC_LEVEL3_CACHE_SIZE
  bytes = std::max(sysconf(_SC_LEVEL2_CACHE_SIZE), sysconf(_SC_LEVEL3_CACHE_SIZE));
#endif
  return bytes > 0 ? bytes : std::size_t{4} << 20;
}

}  // namespace fluxlb::detail
