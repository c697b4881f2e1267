// What a kernel is given: one step's work on a box of cells.
#pragma once

#include <cstdint>

#include <fluxlb/backends/detail/storage/layout.hpp>

namespace fluxlb::detail {

/// An entry of the cells' table. Its stride is zero along what it does not vary with.
struct CellEntry {
  const void* first = nullptr;
  Index pack = 0;
  Index row = 0;
};

/// Numbers are in the kernel's precision.
struct Sweep {
  Layout layout;
  void* populations = nullptr;
  int parity = 0;
  const void* tables[3]{};  // by Access; the uniform one is in host memory
  Strides strides[3];
  const CellEntry* cell_entries = nullptr;  // a list in host memory

  // The box. Rows are numbered z * cells[1] + y.
  Index first_row = 0;
  Index last_row = 0;
  int first_pack = 0;
  int last_pack = 0;
  /// Passes on what leaves each run of a row. This must follow the row's last pack.
  bool closes_rows = true;
  bool is_manufactured = false;
  /// By row and pack, those that lie wholly in solids and that a CPU skips. Null if there is none.
  const std::uint8_t* solid_packs = nullptr;
};

}  // namespace fluxlb::detail
