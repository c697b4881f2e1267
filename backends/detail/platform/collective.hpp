// What the ranks do together. Without MPI, or before it starts, there is one rank.
#pragma once

#include <exception>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace fluxlb::detail {

/// Runs `work` on every rank. If it throws on any, the first such rank's InputError or RunError is
/// thrown on all. `work` itself must not communicate.
void together(const std::function<void()>& work);
/// The same, but only rank 0 works.
void on_first_rank(const std::function<void()>& work);
/// The same, but each rank waits for the one before it.
void in_turn(const std::function<void()>& work);

/// For work between messages, which a rank must go on with when it has failed.
class Attempts {
 public:
  /// Does nothing once one has thrown.
  void operator()(const std::function<void()>& work);
  /// Throws as `together` does.
  void agree() const;

 private:
  std::exception_ptr failure_;
};

bool on_any_rank(bool condition);
void sum_over_ranks(std::span<double> values);
void max_over_ranks(std::span<double> values);
/// Each entry is set on at most one rank and is +0 on the others; all get it, bit for bit.
void merge_over_ranks(std::span<double> values);
/// Gives all ranks the text that `root` has.
void broadcast(std::string& text, int root = 0);
/// The values of each rank on this node in turn. All give as many.
std::vector<double> gather_on_node(const std::vector<double>& values);
void wait_for_ranks();
/// The time that the slowest rank takes for `work` and its launches, from a common start.
double seconds_on_all_ranks(const std::function<void()>& work);

struct Peer {
  int rank = 0;
  std::size_t count = 0;
};

/// Sends each peer in turn its count of `values`, and returns as many from it. Only the ranks that
/// name each other take part.
std::vector<double> swap_with(const std::vector<Peer>& peers, const std::vector<double>& values);

}  // namespace fluxlb::detail
