// Carries out the link rules. The kernel knows nothing of boundaries: it streams into them and out
// of them, and what it got wrong is then overwritten.
#pragma once

#include <vector>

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
/// `exchange` has been called.
class Walls {
 public:
  /// `rules` go with the subdomain's links.
  Walls(Subdomain& domain, const std::vector<LinkRule>& rules);

  bool empty() const { return groups_.empty(); }
  /// The interpreter's steps, each for a batch of links, if the rows are taken so many at a time.
  Index steps_in_chunks(Index rows) const;
  /// Whether host code must be sampled again at each step, by `update`.
  bool sample_in_time() const { return samples_in_time_; }
  void update();
  /// Brings the means of absorbing faces from the device to the subdomain's links.
  void store_means();

  void prepare(const Pass& pass) const;
  void finish(const Pass& pass) const;
  void exchange(int parity) const;
  /// The parity is that of the step to come.
  void send_back(const Pass& pass) const;

 private:
  struct Group {
    int index = 0;  // among the subdomain's
    Links* links = nullptr;
    const LinkRule* rule = nullptr;
    Routine routine;
    LoadedJob loaded;
    std::vector<Index> first_links;  // by row
    Buffer slots;
    std::vector<Index> mean_inputs;  // by scalar, on an absorbing face

    bool meets(const Pass& pass) const {
      return first_links[pass.first_row] < first_links[pass.last_row];
    }
  };

  static Job job_in(const Group& group, const Pass& pass);
  /// Those of the step with this parity, from one row on.
  double* results(int parity, int row = 0) const;
  /// Of the links of a group that start in the rows of a pass.
  LinkResults results_in(const Group& group, const Pass& pass, int parity) const;

  const Subdomain& domain_;
  SeamExchange seams_;
  std::vector<Group> groups_;
  /// By parity, since a neighbour may be a step ahead. Each has a row for each returning
  /// population, the halves, the layer's populations and the means, and the columns of the seams'
  /// table.
  Buffer results_[2];
  bool samples_in_time_ = false;
};

}  // namespace fluxlb::detail
