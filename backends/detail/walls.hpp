// Carries out the link rules. The kernel knows nothing of boundaries: it streams into them and out
// of them, and what it got wrong is then overwritten.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/link_rule.hpp>
#include <fluxlb/backends/detail/scatter.hpp>
#include <fluxlb/backends/detail/subdomain.hpp>

namespace fluxlb::detail {

/// Some rows of the subdomain at one step.
struct Pass {
  Index first_row = 0;
  Index last_row = 0;
  int parity = 0;
  double time = 0;
  bool here = false;  // on the calling thread
};

/// In a step, each row sees `prepare`, the kernel and `damp`; and `send_back` at any time between
/// its neighbours' share of this step and its own next one.
class Walls {
 public:
  /// `rules` go with the subdomain's links.
  Walls(const Subdomain& domain, const std::vector<LinkRule>& rules);

  bool empty() const { return groups_.empty(); }
  /// Whether host code must be sampled again at each step, by `update`.
  bool sample_in_time() const { return samples_in_time_; }
  void update();

  void prepare(const Pass& pass) const;
  void damp(const Pass& pass) const;
  /// The parity is that of the step to come.
  void send_back(const Pass& pass) const;

 private:
  struct Group {
    const Links* links = nullptr;
    Routine routine;
    LoadedJob loaded;
    Buffer results;  // the returning populations, then the layer's
  };

  /// The links of a group that start in the rows of a pass.
  std::pair<Index, Index> links_in(const Group& group, const Pass& pass) const;
  LinkResults results_in(const Group& group, const Pass& pass) const;

  const Subdomain& domain_;
  std::vector<Group> groups_;
  Buffer layer_scalars_;
  int layer_count_ = 0;
  bool samples_in_time_ = false;
};

}  // namespace fluxlb::detail
