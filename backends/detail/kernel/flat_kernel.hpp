// The collide-stream kernel for GPUs, as a functor over a flat range of cells. Consecutive threads
// touch consecutive numbers.
#pragma once

#include <fluxlb/backends/detail/kernel/cell_update.hpp>
#include <fluxlb/backends/detail/kernel/sweep.hpp>

namespace fluxlb::detail {

template <class Code, class Real>
class FlatKernel {
 public:
  explicit FlatKernel(const Sweep& sweep) : sweep_(sweep) {
    const auto* numbers = static_cast<const Real*>(sweep.tables[0]);
    for (int k = 0; k < uniform_count; ++k) uniforms_[k] = numbers[k];
    for (int k = 0; k < cell_count; ++k) cell_entries_[k] = sweep.cell_entries[k];
    // With the parity settled here, no thread indexes the layout's arrays at run time.
    if (sweep.parity == 0) return;
    for (int q = 1; q < directions; q += 2) {
      std::swap(sweep_.layout.arrays[q], sweep_.layout.arrays[q + 1]);
    }
  }

  /// `index` counts cells along x, then rows.
  FLUXLB_FUNCTION void operator()(Index index) const {
    const Layout& layout = sweep_.layout;
    const auto row = static_cast<int>(index / layout.packs);
    Site site{*this, static_cast<int>(index - Index{row} * layout.packs), row, {}};
    const int z = directions == 7 ? row / layout.cells[1] : 0;
    for (int q = 0; q < directions; ++q) {
      site.slots[q] = static_cast<Real*>(sweep_.populations) +
                      layout.pack_slot(q, 0, site.x, row - z * layout.cells[1], z);
    }
    update_cell<Code, Real>(site, sweep_.is_manufactured);
  }

 private:
  static constexpr int uniform_count = Code::program.hoisted[0].count;
  static constexpr int cell_count = Code::program.hoisted[static_cast<int>(Access::cell)].count;
  static constexpr int directions = 2 * Code::program.dimensions + 1;

  struct Site {
    const FlatKernel& kernel;
    int x;
    int row;
    Real* slots[directions];

    FLUXLB_INLINE static bool any_negative(Real x) { return x < 0; }
    FLUXLB_INLINE Real& population(int scalar, int direction) const {
      return slots[direction][scalar * Layout::tile];
    }
    template <Access access>
    FLUXLB_INLINE Real table(int k) const {
      if constexpr (access == Access::uniform) {
        return kernel.uniforms_[k];
      } else if constexpr (access == Access::cell) {
        const CellEntry& entry = kernel.cell_entries_[k];
        return static_cast<const Real*>(entry.first)[x * entry.pack + row * entry.row];
      } else {
        const Strides& strides = kernel.sweep_.strides[static_cast<int>(access)];
        const auto* numbers =
            static_cast<const Real*>(kernel.sweep_.tables[static_cast<int>(access)]);
        return numbers[k * strides.entry + x * strides.pack + row * strides.row];
      }
    }
  };

  Sweep sweep_;
  Real uniforms_[uniform_count + 1]{};
  CellEntry cell_entries_[cell_count + 1];
};

}  // namespace fluxlb::detail
