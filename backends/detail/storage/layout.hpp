// Where the populations of a box of cells are stored, and how they stream without being moved.
//
// Each face between two cells has two slots. In a step, a cell reads the population that arrives
// through a face from one of them, and overwrites it with the one that leaves. The neighbour does
// the same with the other, and the two swap slots from step to step: that is the `parity`.
//
// On a CPU, a row is cut into `lanes` runs of `packs` cells, and pack j holds cell j of every run.
// A pack's neighbours along x are then whole, aligned packs. The scalars of a pack lie side by
// side, so a sweep follows 2 d + 1 streams whatever the system. With one lane, for GPUs,
// consecutive cells are consecutive in memory, and the scalars take turns tile by tile. A thread
// then finds all its scalars at constant offsets from one address for each direction, which saves
// registers.
#pragma once

#include <fluxlb/backends/detail/platform/device.hpp>
#include <fluxlb/dsl/detail/model/directions.hpp>

namespace fluxlb::detail {

/// Entry k of a cell in a table of numbers lies at k * entry + its pack, lane and row.
struct Strides {
  Index entry = 0;
  Index pack = 0;
  Index lane = 0;
  Index row = 0;
};

/// Offsets count numbers, not bytes.
struct Layout {
  static constexpr Index tile = 256;

  int dimensions = 0;
  int scalars = 0;
  int cells[3]{1, 1, 1};
  bool wraps[3]{};  // the last cell's neighbour is the first
  int lanes = 1;
  int packs = 1;
  Index scalar_stride = 0;
  Index pack_stride = 0;
  Index tiles_between = 0;  // of other scalars, between two tiles of one
  struct Array {
    Index first = 0;
    Index y = 0;
    Index z = 0;
  } arrays[7];
  Index size = 0;

  FLUXLB_INLINE Index rows() const { return Index{cells[1]} * cells[2]; }

  /// Where the first scalar's population that moves in `direction` waits for the cells of a pack.
  FLUXLB_INLINE Index pack_slot(int direction, int parity, int pack, int y, int z) const {
    // What moves down arrives through the cell's upper face, which has the next cell's number.
    const int upper_face = direction % 2;
    if (direction == downward(0)) pack = wraps[0] && lanes == 1 && pack + 1 == packs ? 0 : pack + 1;
    if (direction == downward(1)) y = wraps[1] && y + 1 == cells[1] ? 0 : y + 1;
    if (direction == downward(2)) z = wraps[2] && z + 1 == cells[2] ? 0 : z + 1;
    const Array& array =
        arrays[direction == 0 ? 0 : downward(axis_of(direction)) + (upper_face ^ parity)];
    const Index place = pack * pack_stride + y * array.y + z * array.z;
    return array.first + place + (place & -tile) * tiles_between;  // the mask keeps whole tiles
  }
  FLUXLB_INLINE Index slot(int direction, int parity, const int* cell) const {
    return pack_slot(direction, parity, cell[0] % packs, cell[1], cell[2]) + cell[0] / packs;
  }
  /// Where the population is that a cell has sent off in `direction`, once its row is closed.
  FLUXLB_INLINE Index sent_slot(int direction, int parity, int pack, int lane, int y, int z) const {
    if (direction == 0) return pack_slot(0, parity, pack, y, z) + lane;
    const int x = lane * packs + pack + sign_of(direction);
    const bool leaves_run =
        direction == downward(0) ? pack == 0 : pack == packs - 1 || x == cells[0];
    if (axis_of(direction) > 0 || !leaves_run || (!wraps[0] && (x < 0 || x == cells[0])))
      return pack_slot(opposite(direction), parity, pack, y, z) + lane;
    const int next[3]{(x + cells[0]) % cells[0], y, z};
    return slot(direction, 1 - parity, next);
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

  int bytes() const { return single ? 4 : 8; }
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
