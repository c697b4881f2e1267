// Moves numbers between the populations' slots and side buffers, on the execution space.
#pragma once

#include <fluxlb/backends/detail/storage/layout.hpp>

namespace fluxlb::detail {

/// What the rules gave for links `first` to `last` of a group.
struct LinkResults {
  Layout layout;
  Numbers populations;
  int parity = 0;
  const int* cells = nullptr;
  const double* results = nullptr;  // by result and link
  Index stride = 0;
  Index first = 0;
  Index last = 0;
};

/// What the links of a group get from those that they meet at their edges.
struct SeamHalves {
  const int* scalars = nullptr;  // ascending
  int count = 0;
  int edges = 0;
  const Index* others = nullptr;  // by link and edge: the first scalar's place in the table
  const double* table = nullptr;  // with the stride of the results
  /// By link, unless all faces are equal. The table then holds each half times its face's area.
  const double* areas = nullptr;
};

/// The first result of each scalar arrives in its cell, moving in `direction`. With `here`, the
/// calling thread does the work.
void scatter_returning(const LinkResults& links, const SeamHalves& seams, int direction, bool here);

/// One of a cell's populations.
struct LayerSlot {
  int scalar;
  int direction;
};

/// The results replace populations that the kernel has just sent off.
void scatter_layer(const LinkResults& links, const LayerSlot* layer, int count, bool here);

/// Bit for bit.
void copy_numbers(const double* from, Index count, double* to, bool here = false);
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
