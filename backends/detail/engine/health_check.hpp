// Looks over the cells and the boundaries for states that are not sound, and for the extreme ones,
// which limit the time step.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <fluxlb/backends/detail/boundary/link_rule.hpp>
#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

struct Fault {
  std::string key;
  std::string cause;  // with the cell
};

/// The same on all ranks.
struct Findings {
  std::optional<Fault> fault;
  /// The largest wave speed, diffusivity and source rate, roughly: they serve to notice growth.
  std::vector<double> rates;
  /// Of each declared scalar, over the cells.
  std::vector<double> ranges;
  std::vector<std::vector<Extremes>> extremes;  // by place
};

/// All of its functions are collective.
class HealthCheck {
 public:
  /// `state` gives a cell's declared scalars; `rules` go with the subdomain's links. `checks` are
  /// in terms of Op::state.
  HealthCheck(const Subdomain& domain, const Values& state, const std::vector<LinkRule>& rules,
              const std::vector<Check>& checks = {});

  /// At the boundaries, and at one row of cells in `period`: which one depends on `turn`.
  Findings look(int period = 1, std::int64_t turn = 0) const;
  std::vector<Sample> samples(const Findings& findings) const;

 private:
  /// The cells, or a group of links.
  struct Place {
    const Links* links = nullptr;
    std::vector<Check> checks;
    std::vector<int> indicator_of_check;
    Routine indicators;  // the rates, the state and the coefficients, then what else is checked
    Routine sample;      // the state and the coefficients
  };

  void add_place(const Links* links, const Values& state, Substitution in_cell,
                 std::vector<Check> checks, const std::string& key);
  std::optional<Fault> first_fault(const Findings& findings) const;
  std::vector<double> own_sample(const Place& place, const Cell& cell) const;

  const Subdomain& domain_;
  Values rates_;
  int shared_ = 0;  // the indicators that all places have
  std::vector<Place> places_;
};

}  // namespace fluxlb::detail
