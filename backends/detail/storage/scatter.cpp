#include <fluxlb/backends/detail/storage/scatter.hpp>

#include <cstring>

#include <fluxlb/backends/detail/platform/launch.hpp>

namespace fluxlb::detail {
namespace {

/// Fewer items than this are not worth waking a CPU's threads for.
constexpr Index few = 2048;

struct ScatterLinks {
  LinkResults results;
  const LinkTargets* groups;
  LinkDuties duties;

  FLUXLB_FUNCTION void operator()(Index column) const {
    const LinkTargets* group = groups;
    while (column >= group->last_column) ++group;
    if (duties.layer) set_layer(*group, column);
    if (duties.returning) send_back(*group, column);
  }

  /// A cell with several links is written once for each, with the same values.
  FLUXLB_INLINE void set_layer(const LinkTargets& group, Index column) const {
    const Layout& layout = results.layout;
    const int* cell = group.cells + 3 * (column - group.first_column);
    const int lane = cell[0] / layout.packs;
    const int pack = cell[0] - lane * layout.packs;
    for (int k = 0; k < group.layer_size; ++k) {
      const LayerSlot own = group.layer[k];
      const Index slot =
          layout.sent_slot(own.direction, results.parity, pack, lane, cell[1], cell[2]);
      results.populations.set(slot + own.scalar * layout.scalar_stride,
                              results.table[(group.layer_row + k) * results.stride + column]);
    }
  }

  FLUXLB_INLINE void send_back(const LinkTargets& group, Index column) const {
    const Layout& layout = results.layout;
    const SeamHalves& seams = group.seams;
    const Index link = column - group.first_column;
    const Index slot =
        layout.slot(opposite(group.direction), 1 - results.parity, group.cells + 3 * link);
    for (int i = 0, s = 0; i < layout.scalars; ++i) {
      double value = results.table[i * results.stride + column];
      if (s < seams.count && seams.scalars[s] == i) {
        const double* halves =
            results.table + (layout.scalars + s++ * seams.edges) * results.stride;
        const double per_area = seams.areas == nullptr ? 1 : 1 / seams.areas[link];
        for (int e = 0; e < seams.edges; ++e)
          value += per_area * halves[seams.others[link * seams.edges + e]];
      }
      results.populations.set(slot + i * layout.scalar_stride, value);
    }
  }
};

template <bool gathers>
struct CopyNumbers {
  const double* from;
  const Index* places;
  double* to;

  FLUXLB_FUNCTION void operator()(Index i) const {
    to[gathers ? i : places[i]] = from[gathers ? places[i] : i];
  }
};

template <class Real>
struct AddRun {
  const Real* from;
  Real factor;
  Real* to;

  FLUXLB_FUNCTION void operator()(Index i) const { to[i] += factor * from[i]; }
};

template <class Real>
void add_run(const void* from, double factor, Index count, void* to, bool here) {
  for_each_index("fluxlb::add", 0, count,
                 AddRun<Real>{static_cast<const Real*>(from), static_cast<Real>(factor),
                              static_cast<Real*>(to)},
                 here);
}

struct CopyRun {
  const double* from;
  double* to;

  FLUXLB_FUNCTION void operator()(Index i) const { std::memcpy(to + i, from + i, sizeof(double)); }
};

/// One item is a row's pack, or across x a row's one cell.
template <class Real, bool leaving>
struct CopyFace {
  FacePopulations face;
  Index items;

  FLUXLB_FUNCTION void operator()(Index item) const {
    const Layout& layout = face.layout;
    const int axis = axis_of(face.direction);
    const int edge = (sign_of(face.direction) > 0) == leaving ? layout.cells[axis] - 1 : 0;
    const int q = leaving ? opposite(face.direction) : face.direction;
    const int parity = leaving ? face.parity : 1 - face.parity;
    const int across = axis == 0 ? layout.cells[1] : layout.packs;
    const auto minor = static_cast<int>(item % across);
    const auto major = static_cast<int>(item / across);
    const int cell[3]{edge, minor, major};
    const Index slot = axis == 0 ? layout.slot(q, parity, cell)
                                 : layout.pack_slot(q, parity, minor, axis == 1 ? edge : major,
                                                    axis == 1 ? major : edge);
    const int lanes = axis == 0 ? 1 : layout.lanes;
    for (int i = 0; i < layout.scalars; ++i) {
      Real* stored = static_cast<Real*>(face.populations.data) + slot + i * layout.scalar_stride;
      Real* sent = static_cast<Real*>(face.buffer) + (i * items + item) * lanes;
      for (int l = 0; l < lanes; ++l) (leaving ? sent : stored)[l] = (leaving ? stored : sent)[l];
    }
  }
};

Index face_items(const Layout& layout, int axis) {
  return axis == 0 ? layout.rows() : Index{layout.packs} * layout.cells[3 - axis];
}

template <bool leaving>
void copy_face(const char* label, const FacePopulations& face) {
  const Index items = face_items(face.layout, axis_of(face.direction));
  if (face.populations.single) {
    for_each_index(label, 0, items, CopyFace<float, leaving>{face, items}, items < few);
  } else {
    for_each_index(label, 0, items, CopyFace<double, leaving>{face, items}, items < few);
  }
}

}  // namespace

void scatter_links(const LinkResults& results, const LinkTargets* groups, Index first, Index last,
                   LinkDuties duties, bool here) {
  for_each_index("fluxlb::scatter_links", first, last, ScatterLinks{results, groups, duties},
                 here || last - first < few);
}

void copy_numbers(const double* from, Index count, double* to) {
  for_each_index("fluxlb::copy", 0, count, CopyRun{from, to}, count < 16 * few);
}

void add_numbers(Numbers from, double factor, Index count, Numbers to) {
  (to.single ? add_run<float> : add_run<double>)(from.data, factor, count, to.data,
                                                 count < 16 * few);
}

void gather_numbers(const double* from, const Index* places, Index count, double* to) {
  for_each_index("fluxlb::gather", 0, count, CopyNumbers<true>{from, places, to}, count < few);
}

void scatter_numbers(const double* from, const Index* places, Index count, double* to) {
  for_each_index("fluxlb::scatter", 0, count, CopyNumbers<false>{from, places, to}, count < few);
}

Index face_numbers(const Layout& layout, int axis) {
  return face_items(layout, axis) * layout.scalars * (axis == 0 ? 1 : layout.lanes);
}

void pack_leaving(const FacePopulations& face) { copy_face<true>("fluxlb::pack_halo", face); }
void unpack_arriving(const FacePopulations& face) { copy_face<false>("fluxlb::unpack_halo", face); }

}  // namespace fluxlb::detail
