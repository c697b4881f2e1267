// Reduces the interpreter's results over the cells, on the execution space.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include <fluxlb/backends/detail/interpreter/interpreter.hpp>
#include <fluxlb/backends/detail/storage/row_sums.hpp>

namespace fluxlb::detail {

/// The smallest and largest of a result, and the first cell of the whole grid that has each. What
/// is not finite counts as minus infinity.
struct Extremes {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  Index low_cell = std::numeric_limits<Index>::max();
  Index high_cell = std::numeric_limits<Index>::max();

  /// Ties go to the first cell, so that no result depends on how the work was shared.
  FLUXLB_INLINE void include(const Extremes& other) {
    if (other.low < low || (other.low == low && other.low_cell < low_cell)) {
      low = other.low;
      low_cell = other.low_cell;
    }
    if (other.high > high || (other.high == high && other.high_cell < high_cell)) {
      high = other.high;
      high_cell = other.high_cell;
    }
  }
};

/// What users are told of a result. Its range passes over a NaN.
struct Summary {
  ExactSum sum;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;

  FLUXLB_INLINE void include(const Summary& other) {
    sum.add(other.sum);
    low = other.low < low ? other.low : low;
    high = other.high > high ? other.high : high;
  }
};

struct ReductionRoom {
  Scratch by_worker{"fluxlb::worker_tallies"};
  Scratch in_all{"fluxlb::tallies"};
};

/// Any number of jobs cost one copy to the host. `Tally` is `Extremes` or `Summary`.
template <class Tally>
class Reduction {
 public:
  /// Cells for which `skip`, if given, is set are left out. It has an entry for each of the rank's.
  Reduction(ReductionRoom& room, int count, const std::uint8_t* skip);

  /// The job's results count for the tallies from `first` on.
  void include(const Job& job, int first = 0);
  std::vector<Tally> tallies() const { return tallies_.template download<Tally>(); }

 private:
  ReductionRoom& room_;
  Buffer tallies_;
  const std::uint8_t* skip_;
};

}  // namespace fluxlb::detail
