// What the ranks do together. Without MPI, or before it starts, there is one rank.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace fluxlb::detail {

/// Runs `work` on every rank. If it throws on any, the first such rank's InputError or RunError is
/// thrown on all. `work` itself must not communicate.
void together(const std::function<void()>& work);
/// The same, but only rank 0 works.
void on_first_rank(const std::function<void()>& work);

bool on_any_rank(bool condition);
void sum_over_ranks(std::span<double> values);
void max_over_ranks(std::span<double> values);
/// Each entry is set on at most one rank and is +0 on the others; all get it, bit for bit.
void merge_over_ranks(std::span<double> values);
void wait_for_ranks();
/// The time that the slowest rank takes for `work` and its launches, from a common start.
double seconds_on_all_ranks(const std::function<void()>& work);

struct Peer {
  int rank = 0;
  int count = 0;
};

/// Sends each peer in turn its count of `values`, and returns as many from it. Only the ranks that
/// name each other take part.
std::vector<double> swap_with(const std::vector<Peer>& peers, const std::vector<double>& values);

}  // namespace fluxlb::detail
