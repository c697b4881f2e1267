// What leaves through the borders, summed on the execution space.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <fluxlb/backends/detail/boundary/link_rule.hpp>
#include <fluxlb/backends/detail/subdomain/link_job.hpp>

namespace fluxlb::detail {

/// It gives this rank's share, per unit time.
class Outflows {
 public:
  Outflows(const Subdomain& domain, const std::vector<LinkRule>& rules);

  /// By border and scalar.
  std::vector<double> sums();
  /// By axis and scalar: the same for one border, weighted with the arm from a point.
  std::vector<double> moments(int border, const Point& about);

 private:
  /// The faces of a group's links, or the strips at one of their sides. Each has a column.
  struct Passage {
    const Links* links;
    int side;  // 0 for the faces
    LinkJob job;
  };

  void for_each_column(
      const std::function<void(Index column, int border, const Point& x)>& visit) const;
  std::vector<double> summed(const RowSums& rows) const;

  const Subdomain& domain_;
  std::vector<Passage> passages_;
  Index columns_ = 0;
  std::optional<RowSums> by_border_;
  std::map<std::pair<int, Point>, RowSums> by_arm_;
};

}  // namespace fluxlb::detail
