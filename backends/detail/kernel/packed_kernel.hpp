// The collide-stream kernel for CPUs: one thread's share of a sweep, in explicit SIMD packs.
#pragma once

#include <cstring>

#include <fluxlb/backends/detail/kernel/cell_update.hpp>
#include <fluxlb/backends/detail/kernel/sweep.hpp>
#include <fluxlb/backends/detail/platform/vector_maths.hpp>

namespace fluxlb::detail {

#if defined(__AVX512F__)
inline constexpr int pack_bytes = 64;
#elif defined(__AVX__)
inline constexpr int pack_bytes = 32;
#else
inline constexpr int pack_bytes = 16;  // NEON, SSE
#endif

template <class Code, class Real>
class PackedKernel {
 public:
  static constexpr int lanes = pack_bytes / sizeof(Real);

  static void run(const Sweep& sweep) {
    Pack uniforms[entries<Access::uniform> + 1];
    const auto* numbers = static_cast<const Real*>(sweep.tables[0]);
    for (int k = 0; k < entries<Access::uniform>; ++k) uniforms[k] = numbers[k] - Pack{};

    const bool is_manufactured = sweep.is_manufactured;
    const Layout& layout = sweep.layout;
    auto* populations = static_cast<Real*>(sweep.populations);
    int y = static_cast<int>(sweep.first_row % layout.cells[1]);
    int z = static_cast<int>(sweep.first_row / layout.cells[1]);
    for (Index row = sweep.first_row; row < sweep.last_row; ++row) {
      Site site;
      site.uniforms = uniforms;
      site.columns = static_cast<const Pack*>(sweep.tables[1]);
      site.row = static_cast<const Real*>(sweep.tables[2]) + row * entries<Access::row>;
      for (int k = 0; k < entries<Access::cell>; ++k) {
        const CellEntry& entry = sweep.cell_entries[k];
        site.cells[k] = static_cast<const Real*>(entry.first) + row * entry.row;
        site.cell_strides[k] = entry.pack;
      }
      for (int q = 0; q < directions; ++q) {
        site.slots[q] = populations + layout.pack_slot(q, sweep.parity, 0, y, z);
      }
      const std::uint8_t* solid =
          sweep.solid_packs == nullptr ? nullptr : sweep.solid_packs + row * layout.packs;
      for (site.pack = sweep.first_pack; site.pack < sweep.last_pack; ++site.pack) {
        if (solid != nullptr && solid[site.pack] != 0) continue;
        update_cell<Code, Pack>(site, is_manufactured);
      }
      if (sweep.closes_rows) close_row(layout, site.slots[2], site.slots[1] - block);
      if (++y == layout.cells[1]) {
        y = 0;
        ++z;
      }
    }
  }

 private:
  // NOLINTNEXTLINE(modernize-use-using): GCC drops a dependent attribute from an alias.
  typedef Real Pack __attribute__((vector_size(pack_bytes)));

  template <Access access>
  static constexpr int entries = Code::program.hoisted[static_cast<int>(access)].count;
  static constexpr int scalars = Code::program.scalars;
  static constexpr int directions = 2 * Code::program.dimensions + 1;
  static constexpr int block = scalars * lanes;  // the numbers of one pack in one direction

  struct Site {
    Real* slots[directions];
    const Pack* uniforms;
    const Pack* columns;
    const Real* row;
    const Real* cells[entries<Access::cell> + 1];
    Index cell_strides[entries<Access::cell> + 1];
    Index pack;

    [[gnu::always_inline]] static bool any_negative(Pack x) {
      const auto mask = x < 0;
#if defined(__AVX__) && !defined(__AVX512F__)
      typedef float Floats __attribute__((vector_size(pack_bytes)));  // NOLINT(modernize-use-using)
      return __builtin_ia32_movmskps256(reinterpret_cast<Floats>(mask)) != 0;
#else
      const decltype(mask) none{};
      return std::memcmp(&mask, &none, sizeof mask) != 0;
#endif
    }
    [[gnu::always_inline]] static Pack costly(Op op, Pack a, Pack b) {
      Pack result;
      map_costly(op, reinterpret_cast<const Real*>(&a), reinterpret_cast<const Real*>(&b),
                 reinterpret_cast<Real*>(&result), lanes);
      return result;
    }
    [[gnu::always_inline]] Pack& population(int scalar, int direction) const {
      return reinterpret_cast<Pack*>(slots[direction])[pack * scalars + scalar];
    }
    template <Access access>
    [[gnu::always_inline]] Pack table(int k) const {
      if constexpr (access == Access::uniform) return uniforms[k];
      if constexpr (access == Access::column) return columns[pack * entries<access> + k];
      if constexpr (access == Access::row) return row[k] - Pack{};
      if constexpr (access == Access::cell)
        return *reinterpret_cast<const Pack*>(cells[k] + pack * cell_strides[k]);
    }
  };

  /// The end of each run meets the start of the next lane's. `went_down` and `went_up` are the
  /// row's two arrays along x.
  static void close_row(const Layout& layout, Real* went_down, Real* went_up) {
    const Index end = Index{layout.packs} * block;
    std::memcpy(went_up + 1, went_up + end, (block - 1) * sizeof(Real));
    std::memcpy(went_down + end, went_down + 1, (block - 1) * sizeof(Real));
    if (!layout.wraps[0]) return;
    const int last = layout.cells[0] - 1;
    const Index face = Index{last % layout.packs + 1} * block + last / layout.packs;
    for (int i = 0; i < block; i += lanes) {
      went_up[i] = went_up[face + i];
      went_down[face + i] = went_down[i];
    }
  }
};

}  // namespace fluxlb::detail
