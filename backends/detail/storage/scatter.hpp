// Moves numbers between the populations' slots and side buffers, on the execution space.
#pragma once

#include <fluxlb/backends/detail/storage/layout.hpp>

namespace fluxlb::detail {

/// What the links of a group get from those that they meet at their edges.
struct SeamHalves {
  const int* scalars = nullptr;  // ascending
  int count = 0;
  int edges = 0;
  const Index* others = nullptr;  // by link and edge: the first scalar's place among the halves

  /// By link, unless all faces are equal. Each half is then stored times its face's area.
  const double* areas = nullptr;
};

/// One of a cell's populations.
struct LayerSlot {
  int scalar;
  int direction;
};

/// A group of links, as its results are put in place.
struct LinkTargets {
  const int* cells = nullptr;
  Index first_column = 0;
  Index last_column = 0;
  int direction = 0;  // in which they leave
  SeamHalves seams;
  const LayerSlot* layer = nullptr;
  int layer_size = 0;
  int layer_row = 0;
};

/// What the rules gave in a step, with a column for each link. Its rows are each scalar's
/// returning population, then the halves, then the layer's populations.
struct LinkResults {
  Layout layout;
  Numbers populations;
  int parity = 0;  // of that step
  const double* table = nullptr;
  Index stride = 0;
};

struct LinkDuties {
  bool layer = false;      // replaces populations that the kernel has just sent off
  bool returning = false;  // arrives in the cells for the next step
};

/// For the columns from `first` to `last`, which lie in `groups` or those that follow it. With
/// `here`, the calling thread does the work.
void scatter_links(const LinkResults& results, const LinkTargets* groups, Index first, Index last,
                   LinkDuties duties, bool here);

/// Bit for bit.
void copy_numbers(const double* from, Index count, double* to);
/// `to[i] += factor * from[i]`, in one precision.
void add_numbers(Numbers from, double factor, Index count, Numbers to);

/// `to[i] = from[places[i]]`, and the reverse.
void gather_numbers(const double* from, const Index* places, Index count, double* to);
void scatter_numbers(const double* from, const Index* places, Index count, double* to);

/// The populations that move in `direction` across a face between two ranks.
struct FacePopulations {
  Layout layout;
  Numbers populations;
  int parity = 0;  // of the step in which they cross
  int direction = 0;
  void* buffer = nullptr;
};

Index face_numbers(const Layout& layout, int axis);
void pack_leaving(const FacePopulations& face);
void unpack_arriving(const FacePopulations& face);

}  // namespace fluxlb::detail
