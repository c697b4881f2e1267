// Evaluates expressions on a rank's own cells, with no word to the others. What their slopes need
// of the neighbours' cells is borrowed beforehand.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

/// One with slopes serves until the next such is made, or a step is taken.
class CellReader {
 public:
  struct Routines {
    Routine results;
    Routine state{};            // the scalars whose slopes those need
    std::map<int, int> rows{};  // among these, by the label of an Op::state_gradient
  };

  /// Collective. It will be asked only for cells in `box`.
  CellReader(const Subdomain& domain, Routines routines, const Box& box);

  int size() const { return routines_.results.size(); }
  /// Visits jobs that cover the rank's cells in `box`.
  void for_each_job(const Box& box,
                    const std::function<void(const Box& piece, const Job&)>& visit) const;
  /// By result, then by cell. They are zero in the cells of other ranks.
  std::vector<double> values(const Box& box, double in_solids = absent) const;

 private:
  /// Past a periodic face, `part` stands for `cells` on the other side.
  using VisitPart = std::function<void(const Box& part, const Box& cells)>;

  void for_each_part_of(const Box& owner, const Box& around, const VisitPart& visit) const;
  Box reach_of(const Box& box) const;
  void borrow_for(const Box& box);
  CellBlock state_on(const Box& around) const;

  const Subdomain* domain_;
  Routines routines_;
  std::vector<Box> borrowed_parts_;
  Buffer borrowed_;  // a block for each
};

}  // namespace fluxlb::detail
