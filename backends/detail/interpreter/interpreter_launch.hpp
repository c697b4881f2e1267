// Launches the interpreter on the execution space, with each place that its results can go to.
#pragma once

#include <cstdint>

#include <fluxlb/backends/detail/interpreter/interpreter.hpp>
#include <fluxlb/backends/detail/storage/block.hpp>
#include <fluxlb/backends/detail/storage/scatter.hpp>

namespace fluxlb::detail {

/// A CPU works through sites in batches of this many, and through a short list in one small batch.
inline constexpr int full_batch = 32;
inline constexpr int link_batch = 8;

/// A GPU's driver sets aside a stack for every thread that it could hold, a gigabyte or two in all,
/// at the interpreter's first launch. This is such a launch, with no cells.
void reserve_interpreter_stack();

/// Result k of a site goes to `out[k * stride + site]`. The sites are not `as_stored`.
void interpret_into(const Job& job, double* out, Index stride);

/// The block counts cells as the job does. Those for which `skip`, if given, is set are left alone.
void interpret_into_block(const Job& job, const CellBlock& block, const std::uint8_t* skip);

/// Where the results of a group of links go. The last ones renew the means that the links keep.
struct LinkOutput {
  double* results = nullptr;  // by result and link
  Index stride = 0;
  int first_mean = 0;
  double* means = nullptr;  // by scalar and link
  Index links = 0;
};

/// With `here`, the calling thread does it all.
void interpret_links(const Job& job, const LinkOutput& output, bool here);

struct LinkTask {
  Code code;
  Sites sites;
  LinkOutput outputs[2];  // by parity
};

/// On a GPU, in one launch. The tasks are in its memory, and have so many `links` in all.
void interpret_all_links(const LinkTask* tasks, Index links, const Frame& frame);

/// For collided links that leave the grid in `direction`. The results are the returning
/// populations, and then those of `layer`.
void interpret_into_face(const Job& job, int direction, const LayerSlot* layer, bool here);

/// Each result is written to so many consecutive places.
void interpret_into_table(const Job& job, Numbers table, const Strides& strides, int copies);

/// The results, by scalar and direction, become the cells' populations.
void interpret_into_populations(const Job& job);

}  // namespace fluxlb::detail
