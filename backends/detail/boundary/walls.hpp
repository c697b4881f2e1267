// Carries out the link rules. The kernel knows nothing of boundaries: it streams into them and out
// of them, and what it got wrong is then overwritten.
#pragma once

#include <optional>
#include <vector>

#include <fluxlb/backends/detail/boundary/device_rules.hpp>
#include <fluxlb/backends/detail/boundary/seam_exchange.hpp>

namespace fluxlb::detail {

/// Some rows of the subdomain at one step.
struct Pass {
  Index first_row = 0;
  Index last_row = 0;
  int parity = 0;
  double time = 0;
  bool here = false;  // on the calling thread
};

/// In a step, each row sees `prepare`, the kernel and `finish`; and `send_back` at any time between
/// its neighbours' share of this step and its own next one. Neighbours on other ranks count once
/// `exchange` has been called. On a GPU a pass has all rows, and each of these is one launch at
/// most.
class Walls {
 public:
  /// `rules` go with the subdomain's links.
  Walls(Subdomain& domain, const std::vector<LinkRule>& rules);
  Walls(const Walls&) = delete;
  Walls& operator=(const Walls&) = delete;
  ~Walls() = default;

  bool empty() const { return groups_.empty(); }
  /// The interpreter's steps, each for a batch of links, if the rows are taken so many at a time.
  Index steps_in_chunks(Index rows) const;
  /// Whether host code must be sampled again at each step, by `update`.
  bool sample_in_time() const { return samples_in_time_; }
  void update() const;

  void prepare(const Pass& pass) const;
  void finish(const Pass& pass) const;
  void exchange(int parity) const;
  /// The parity is that of the step to come.
  void send_back(const Pass& pass) const;

 private:
  struct Group {
    const Links* links = nullptr;
    const LinkRule* rule = nullptr;
    LinkJob job;
    std::vector<Index> first_links;  // by row
    Buffer slots;
    LinkTargets targets;

    bool meets(const Pass& pass) const {
      return first_links[pass.first_row] < first_links[pass.last_row];
    }
  };

  void gather_for_device(Subdomain& domain);
  static Job job_in(const Group& group, const Pass& pass);
  LinkOutput output_of(const Group& group, int parity) const;
  LinkResults results_of(int parity) const;
  /// For the step with this parity.
  void scatter(const Group& group, const Pass& pass, int parity, LinkDuties duties) const;
  void scatter_all(int parity, LinkDuties duties) const;

  const Subdomain& domain_;
  SeamExchange seams_;
  std::vector<Group> groups_;
  /// The tables of `LinkResults` by parity, since a neighbour may be a step ahead. They have the
  /// columns of the seams' table.
  Buffer results_[2];
  mutable std::optional<DeviceRules> device_rules_;
  Buffer device_targets_;
  LinkDuties device_finish_;  // a lone rank need not wait with what returns
  bool samples_in_time_ = false;
};

}  // namespace fluxlb::detail
