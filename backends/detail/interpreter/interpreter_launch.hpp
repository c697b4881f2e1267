// Launches the interpreter on the execution space, with each place that its results can go to.
#pragma once

#include <cstdint>
#include <vector>

#include <fluxlb/backends/detail/interpreter/interpreter.hpp>
#include <fluxlb/backends/detail/storage/scatter.hpp>

namespace fluxlb::detail {

/// A CPU works through sites in batches of this many, and through a short list in one small batch.
inline constexpr int full_batch = 32;
inline constexpr int link_batch = 8;

struct Job {
  Code code;
  Sites sites;
  Frame frame;
};

/// A GPU's driver sets aside a stack for every thread that it could hold, a gigabyte or two in all,
/// at the interpreter's first launch. This is such a launch, with no cells.
void reserve_interpreter_stack();

/// Result k of a site goes to `out[k * stride + site]`. The sites are not `as_stored`. With `here`,
/// the calling thread does it all.
void interpret_into(const Job& job, double* out, Index stride, bool here = false);

/// For collided links that leave the grid in `direction`. The results are the returning
/// populations, and then those of `layer`.
void interpret_into_face(const Job& job, int direction, const LayerSlot* layer, bool here);

void interpret_into_table(const Job& job, Numbers table, const Strides& strides);

/// The results, by scalar and direction, become the cells' populations.
void interpret_into_populations(const Job& job);

/// The smallest and largest of a result, and the first cell of the whole grid that has each. What
/// is not finite counts as minus infinity.
struct Extremes {
  double low;
  double high;
  Index low_cell;
  Index high_cell;

  static Extremes none();
  void include(const Extremes& other);
};

/// Cells for which `skip`, if given, is set are left out. It has one entry for each of the rank's.
std::vector<Extremes> interpret_extremes(const Job& job, const std::uint8_t* skip);

}  // namespace fluxlb::detail
