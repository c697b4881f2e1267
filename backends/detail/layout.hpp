// Where the populations of a box of cells are stored, and how they stream without being moved.
//
// Each face between two cells has two slots. In a step, a cell reads the population that arrives
// through a face from one of them, and overwrites it with the one that leaves. The neighbour does
// the same with the other, and the two swap slots from step to step: that is the `parity`.
//
// On a CPU, a row is cut into `lanes` runs of `packs` cells, and pack j holds cell j of every run.
// A pack's neighbours along x are then whole, aligned packs. The scalars of a pack lie side by
// side, so a sweep follows 2 d + 1 streams whatever the system. With one lane, for GPUs, each
// scalar has its own plane, and consecutive cells are consecutive in memory.
#pragma once

#include <cstdint>

#include <fluxlb/backends/detail/device.hpp>

namespace fluxlb::detail {

using Index = std::int64_t;

/// Directions are 0 at rest, then down and up each axis in turn.
FLUXLB_INLINE constexpr int axis_of(int direction) { return (direction - 1) / 2; }
FLUXLB_INLINE constexpr int sign_of(int direction) { return direction % 2 == 0 ? 1 : -1; }
FLUXLB_INLINE constexpr int opposite(int direction) { return direction - sign_of(direction); }

/// Entry k of a cell in a table of numbers lies at k * entry + its pack, lane and row.
struct Strides {
  Index entry = 0;
  Index pack = 0;
  Index lane = 0;
  Index row = 0;
};

/// Offsets count numbers, not bytes.
struct Layout {
  int dimensions = 0;
  int scalars = 0;
  int cells[3]{1, 1, 1};
  bool wraps[3]{};  // the last cell's neighbour is the first
  int lanes = 1;
  int packs = 1;
  Index scalar_stride = 0;
  Index pack_stride = 0;
  struct Array {
    Index first = 0;
    Index y = 0;
    Index z = 0;
  } arrays[7];
  Index size = 0;

  FLUXLB_INLINE Index rows() const { return Index{cells[1]} * cells[2]; }

  /// Where the first scalar's population that moves in `direction` waits for the cells of a pack.
  FLUXLB_INLINE Index pack_slot(int direction, int parity, int pack, int y, int z) const {
    const int upper_face = direction % 2;
    if (direction == 1) pack = wraps[0] && lanes == 1 && pack + 1 == packs ? 0 : pack + 1;
    if (direction == 3) y = wraps[1] && y + 1 == cells[1] ? 0 : y + 1;
    if (direction == 5) z = wraps[2] && z + 1 == cells[2] ? 0 : z + 1;
    const Array& array =
        arrays[direction == 0 ? 0 : 1 + 2 * axis_of(direction) + (upper_face ^ parity)];
    return array.first + pack * pack_stride + y * array.y + z * array.z;
  }
  FLUXLB_INLINE Index slot(int direction, int parity, const int* cell) const {
    return pack_slot(direction, parity, cell[0] % packs, cell[1], cell[2]) + cell[0] / packs;
  }

  /// Of a table with `entries` numbers for each x, each row, or both.
  Strides table(int entries, bool by_x, bool by_row) const;
};

/// `lanes` is the kernel's; `bytes` is the size of a number.
Layout make_layout(int dimensions, int scalars, const int* cells, const bool* wraps, int lanes,
                   int bytes);

/// Numbers of either precision in the memory of the execution space.
struct Numbers {
  void* data = nullptr;
  bool single = false;

  FLUXLB_INLINE double get(Index i) const {
    return single ? static_cast<double>(static_cast<const float*>(data)[i])
                  : static_cast<const double*>(data)[i];
  }
  FLUXLB_INLINE void set(Index i, double value) const {
    if (single) {
      static_cast<float*>(data)[i] = static_cast<float>(value);
    } else {
      static_cast<double*>(data)[i] = value;
    }
  }
};

}  // namespace fluxlb::detail
