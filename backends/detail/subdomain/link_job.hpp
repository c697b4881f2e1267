// A routine on a group of links, with its inputs kept on the device.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

class LinkJob {
 public:
  /// Inputs from `first_fixed` on are the rows of `fixed`.
  LinkJob(const Subdomain& domain, const Links& links, Routine routine, Buffer fixed = {});

  /// For what is evaluated at every step. The parts of `results` that stay the same in a link, and
  /// with them all that depends on its place, are found once.
  static LinkJob with_fixed_parts(const Subdomain& domain, const Links& links,
                                  const Values& results);

  const Routine& routine() const { return routine_; }
  /// Whether it has coefficients that host code supplies anew at each time.
  bool samples_in_time() const { return samples_in_time_; }
  /// With the samples as they were last taken.
  Job job() const { return {routine_.code(), sites_, domain_->frame}; }
  /// For the subdomain's present time.
  Job renewed() const;
  /// By result, then by link.
  std::vector<double> values() const { return domain_->values(renewed()); }

 private:
  static constexpr int first_fixed = 1 << 14;

  void take_samples() const;

  const Subdomain* domain_;
  const Links* links_;
  Routine routine_;
  Buffer fixed_;
  Buffer samples_;  // by coefficient and link
  Buffer rows_;
  Sites sites_;
  bool samples_in_time_ = false;
};

}  // namespace fluxlb::detail
