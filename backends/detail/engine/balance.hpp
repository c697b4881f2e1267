// Keeps a steady state to round-off. After each step, the populations gain what a step takes from
// those of that state, which is the scheme's truncation error there.
#pragma once

#include <array>
#include <vector>

#include <fluxlb/backends/detail/boundary/link_rule.hpp>
#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

/// All of its functions are collective. It holds two more copies of the populations.
class Balance {
 public:
  Balance(Subdomain& domain, const std::vector<LinkRule>& rules, Values background);

  /// For the subdomain's present settings.
  void fit();

  /// Call it after each step.
  void apply() const;

  /// The background's populations, for the present settings and parity.
  Buffer populations() const;

  /// Adds `factor` times such populations to the subdomain's.
  void add(const Buffer& populations, double factor) const;

 private:
  Subdomain& domain_;
  const std::vector<LinkRule>& rules_;
  Values background_;
  std::array<Buffer, 2> errors_;  // of a step, by the parity of the next
};

/// While it lives, the subdomain works on other populations.
class StandIn {
 public:
  StandIn(Subdomain& domain, const Buffer& populations) : frame_(domain.frame), before_(frame_) {
    frame_.populations.data = populations.data();
  }
  StandIn(const StandIn&) = delete;
  StandIn& operator=(const StandIn&) = delete;
  ~StandIn() { frame_ = before_; }

 private:
  Frame& frame_;
  Frame before_;
};

}  // namespace fluxlb::detail
