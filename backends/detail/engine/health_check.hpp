// Looks over the cells and the boundaries for states that are not sound, and for the extreme ones,
// which limit the time step.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <fluxlb/backends/detail/boundary/link_rule.hpp>
#include <fluxlb/backends/detail/subdomain/link_job.hpp>
#include <fluxlb/dsl/detail/scheme/rates.hpp>

namespace fluxlb::detail {

struct Fault {
  std::string key;
  std::string cause;  // with the cell
  int place = 0;
  Cell cell{};
  Value value;
};

/// The same on all ranks.
struct Findings {
  std::optional<Fault> fault;
  /// The largest of each of the `rough_rates`, then of each share that is not 1. They serve to
  /// notice a change.
  std::vector<double> rates;
  /// The largest change of a cell's rough wave speed in a step.
  double pace = 0;
  /// Of each declared scalar, over the cells.
  std::vector<Extremes> states;
  std::vector<double> continuous_ranges;        // the same for W
  std::vector<std::vector<Extremes>> extremes;  // by place
  std::vector<Sample> samples;                  // if someone has put them here
};

/// All of its functions are collective.
class HealthCheck {
 public:
  struct Extras {
    std::vector<Check> checks{};  // of the cells, in terms of Op::state
    Values change{};              // of the state in a step, for the pace
    Values closures{};  // if there are any, and they are not to be those of the formulas' gradient
    bool coming_step = false;  // checks all that the next step computes, too
  };

  /// `state` gives a cell's declared scalars; `rules` go with the subdomain's links.
  HealthCheck(const Subdomain& domain, const Values& state, const std::vector<LinkRule>& rules,
              const Extras& extras);

  /// At the boundaries, and at one row of cells in `period`: which one depends on `turn`.
  Findings look(int period = 1, std::int64_t turn = 0) const;
  std::vector<Sample> samples(const Findings& findings) const;
  /// Its cause, with the operation that made a NaN if that can still be seen.
  std::string explained(const Fault& fault) const;

 private:
  /// The cells, or a group of links.
  struct Place {
    const Links* links = nullptr;
    std::vector<Check> checks;
    std::vector<int> indicator_of_check;
    /// The rates, the pace, the sample, W and the shares, then what else is checked.
    Routine indicators;
    Routine sample;                     // the state, the coefficients and the closures
    std::optional<LinkJob> on_links{};  // the indicators
  };

  void add_place(const Links* links, const Values& state, const Values& closures,
                 Substitution in_cell, Value pace, std::vector<Check> checks,
                 const std::string& key);
  std::optional<Fault> first_fault(const Findings& findings) const;
  std::vector<double> own_values(const Place& place, const Routine& routine,
                                 const Cell& cell) const;

  const Subdomain& domain_;
  Values rates_;
  static constexpr int first_state = rate::count + 1;
  int first_continuous_ = 0;
  int shared_ = 0;  // the indicators that all places have
  std::vector<Place> places_;
};

}  // namespace fluxlb::detail
