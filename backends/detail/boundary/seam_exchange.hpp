// Brings the links at a seam each other's estimate of what crosses it, between ranks too. Each link
// gives away half its own estimate and takes half the other's, so nothing is made or lost.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/boundary/link_rule.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/storage/scatter.hpp>
#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

/// The halves lie in a table with a row for each scalar and edge. It has a column for each link,
/// group after group, and then one for each half that comes from another rank.
class SeamExchange {
 public:
  SeamExchange(const Subdomain& domain, const std::vector<LinkRule>& rules);

  Index first_column(int group) const { return first_columns_[group]; }
  Index columns() const { return first_columns_.back() + remote_count_; }

  /// What the links of a group need in order to find the other halves.
  SeamHalves halves_for(int group) const;
  /// All ranks call this, once all their links have written to `table`.
  void between_ranks(double* table) const;

 private:
  struct Group {
    int count = 0;
    Buffer scalars;
    Buffer others;
    Buffer areas;
  };

  int edges_ = 0;
  int scalars_ = 0;  // the most that any group passes on
  std::vector<Index> first_columns_{0};
  std::vector<Group> groups_;

  Index remote_count_ = 0;
  std::vector<Peer> peers_;
  Buffer leaving_;  // places in the table
  Buffer arriving_;
  Buffer parcel_;
};

}  // namespace fluxlb::detail
