#include <fluxlb/backends/detail/platform/collective.hpp>

#include <algorithm>
#include <array>
#include <chrono>
#include <string>

#include <fluxlb/backends/detail/platform/buffer.hpp>
#include <fluxlb/backends/detail/platform/messages.hpp>
#include <fluxlb/backends/detail/platform/mpi.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {

#ifdef FLUXLB_HAS_MPI

namespace {

/// In pieces, since MPI counts with an int.
void reduce(std::span<double> values, MPI_Datatype type, MPI_Op op) {
  constexpr std::size_t longest = 1 << 27;
  for (std::size_t first = 0; first < values.size() && Runtime::ranks() > 1; first += longest) {
    MPI_Allreduce(MPI_IN_PLACE, &values[first],
                  static_cast<int>(std::min(longest, values.size() - first)), type, op,
                  communicator());
  }
}

}  // namespace

// Neither is freed, since a program that has started MPI itself may end it at any time.
MPI_Comm communicator() {
  static MPI_Comm own = MPI_COMM_NULL;
  if (own == MPI_COMM_NULL) MPI_Comm_dup(MPI_COMM_WORLD, &own);
  return own;
}

std::vector<double> gather_on_node(const std::vector<double>& values) {
  if (Runtime::ranks() == 1) return values;
  static MPI_Comm node = MPI_COMM_NULL;
  if (node == MPI_COMM_NULL)
    MPI_Comm_split_type(communicator(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int ranks = 0;
  MPI_Comm_size(node, &ranks);
  const auto count = static_cast<int>(values.size());
  std::vector<double> all(values.size() * ranks);
  MPI_Allgather(values.data(), count, MPI_DOUBLE, all.data(), count, MPI_DOUBLE, node);
  return all;
}

void broadcast(std::string& text, int root) {
  if (Runtime::ranks() == 1) return;
  int size = static_cast<int>(text.size());
  MPI_Bcast(&size, 1, MPI_INT, root, communicator());
  text.resize(size);
  MPI_Bcast(text.data(), size, MPI_CHAR, root, communicator());
}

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
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, communicator());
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
  if (Runtime::ranks() > 1) MPI_Barrier(communicator());
}

#else

void together(const std::function<void()>& work) { work(); }
void sum_over_ranks(std::span<double> /*values*/) {}
void max_over_ranks(std::span<double> /*values*/) {}
void merge_over_ranks(std::span<double> /*values*/) {}
void wait_for_ranks() {}
void broadcast(std::string& /*text*/, int /*root*/) {}
std::vector<double> gather_on_node(const std::vector<double>& values) { return values; }

#endif

void on_first_rank(const std::function<void()>& work) {
  together([&] {
    if (Runtime::rank() == 0) work();
  });
}

void in_turn(const std::function<void()>& work) {
  const int rank = Runtime::rank();
  std::array<double, 1> token{};
  Messages messages;
  if (rank > 0) messages.receive(rank - 1, token);
  messages.wait();
  Attempts attempt;
  attempt(work);
  if (rank + 1 < Runtime::ranks()) messages.send(rank + 1, token);
  messages.wait();
  attempt.agree();
}

void Attempts::operator()(const std::function<void()>& work) {
  try {
    if (!failure_) work();
  } catch (const std::exception&) {
    failure_ = std::current_exception();
  }
}

void Attempts::agree() const {
  together([&] {
    if (failure_) std::rethrow_exception(failure_);
  });
}

std::vector<double> swap_with(const std::vector<Peer>& peers, const std::vector<double>& values) {
  std::vector<double> theirs(values.size());
  Messages messages;
  for (std::size_t first = 0; const auto [rank, count] : peers) {
    messages.receive(rank, std::span(theirs).subspan(first, count));
    messages.send(rank, std::span(values).subspan(first, count));
    first += count;
  }
  messages.wait();
  return theirs;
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
