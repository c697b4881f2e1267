#include <fluxlb/backends/detail/platform/collective.hpp>

#include <array>
#include <chrono>
#include <string>

#include <fluxlb/backends/detail/platform/buffer.hpp>
#include <fluxlb/backends/detail/platform/mpi.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {

#ifdef FLUXLB_HAS_MPI

namespace {

void reduce(std::span<double> values, MPI_Datatype type, MPI_Op op) {
  if (Runtime::ranks() == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), type, op,
                MPI_COMM_WORLD);
}

void broadcast(std::string& text, int root) {
  int size = static_cast<int>(text.size());
  MPI_Bcast(&size, 1, MPI_INT, root, MPI_COMM_WORLD);
  text.resize(size);
  MPI_Bcast(text.data(), size, MPI_CHAR, root, MPI_COMM_WORLD);
}

}  // namespace

void together(const std::function<void()>& work) {
  if (Runtime::ranks() == 1) return work();
  std::string kind;
  std::string key;
  std::string text;
  try {
    work();
  } catch (const InputError& error) {
    kind = "input";
    key = error.key();
    text = error.what() + (key.empty() ? 0 : key.size() + 2);
  } catch (const std::exception& error) {
    kind = "run";
    text = error.what();
  }
  int first = kind.empty() ? Runtime::ranks() : Runtime::rank();
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  if (first == Runtime::ranks()) return;
  for (std::string* part : {&kind, &key, &text}) broadcast(*part, first);
  if (kind == "run") throw RunError(text);
  if (key.empty()) throw InputError(text);
  throw InputError(key, text);
}

void sum_over_ranks(std::span<double> values) { reduce(values, MPI_DOUBLE, MPI_SUM); }
void max_over_ranks(std::span<double> values) { reduce(values, MPI_DOUBLE, MPI_MAX); }
void merge_over_ranks(std::span<double> values) { reduce(values, MPI_UINT64_T, MPI_BOR); }
void wait_for_ranks() {
  if (Runtime::ranks() > 1) MPI_Barrier(MPI_COMM_WORLD);
}

std::vector<double> swap_with(const std::vector<Peer>& peers, const std::vector<double>& values) {
  constexpr int tag = 0;  // the halo's are its directions
  std::vector<double> theirs(values.size());
  std::vector<MPI_Request> requests(2 * peers.size());
  for (std::size_t first = 0, k = 0; const auto [rank, count] : peers) {
    MPI_Irecv(&theirs[first], count, MPI_DOUBLE, rank, tag, MPI_COMM_WORLD, &requests[k++]);
    MPI_Isend(&values[first], count, MPI_DOUBLE, rank, tag, MPI_COMM_WORLD, &requests[k++]);
    first += count;
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  return theirs;
}

#else

void together(const std::function<void()>& work) { work(); }
void sum_over_ranks(std::span<double> /*values*/) {}
void max_over_ranks(std::span<double> /*values*/) {}
void merge_over_ranks(std::span<double> /*values*/) {}
void wait_for_ranks() {}
std::vector<double> swap_with(const std::vector<Peer>& /*peers*/,
                              const std::vector<double>& values) {
  return values;
}

#endif

void on_first_rank(const std::function<void()>& work) {
  together([&] {
    if (Runtime::rank() == 0) work();
  });
}

double seconds_on_all_ranks(const std::function<void()>& work) {
  using Clock = std::chrono::steady_clock;
  finish_launches();
  wait_for_ranks();
  const Clock::time_point start = Clock::now();
  work();
  finish_launches();
  std::array seconds{std::chrono::duration<double>(Clock::now() - start).count()};
  max_over_ranks(seconds);
  return seconds[0];
}

bool on_any_rank(bool condition) {
  std::array flag{condition ? 1.0 : 0.0};
  max_over_ranks(flag);
  return flag[0] > 0;
}

}  // namespace fluxlb::detail
