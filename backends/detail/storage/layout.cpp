#include <fluxlb/backends/detail/storage/layout.hpp>

namespace fluxlb::detail {
namespace {

Index rounded_up(Index count, Index multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

}  // namespace

Layout make_layout(int dimensions, int scalars, const int* cells, const bool* wraps, int lanes,
                   int bytes) {
  Layout layout;
  layout.dimensions = dimensions;
  layout.scalars = scalars;
  for (int a = 0; a < 3; ++a) {
    layout.cells[a] = cells[a];
    layout.wraps[a] = wraps[a];
  }
  const bool tiled = lanes == 1;
  layout.lanes = lanes;
  layout.packs = (cells[0] + lanes - 1) / lanes;
  layout.pack_stride = tiled ? 1 : Index{scalars} * lanes;
  layout.scalar_stride = tiled ? Layout::tile : lanes;
  layout.tiles_between = tiled ? scalars - 1 : 0;

  // Arrays start at different places in a page, so that their streams meet in no cache set.
  const Index page = 4096 / bytes;
  const Index stagger = (tiled ? 512 : 576) / bytes;
  for (int q = 0; q <= 2 * dimensions; ++q) {
    const auto faces = [&](int axis, int count) {
      return count + (q > 0 && axis_of(q) == axis ? 1 : 0);
    };
    Layout::Array& array = layout.arrays[q];
    array.first = rounded_up(layout.size, page) + q * stagger;
    array.y = faces(0, layout.packs) * layout.pack_stride;
    if (tiled) array.y = rounded_up(array.y, 32 / bytes);
    array.z = array.y * faces(1, cells[1]);
    const Index places = array.z * faces(2, cells[2]);
    layout.size = array.first + (tiled ? rounded_up(places, Layout::tile) * scalars : places);
  }
  layout.size = rounded_up(layout.size, page);
  return layout;
}

Strides Layout::table(int entries, bool by_x, bool by_row) const {
  if (!by_x) return {.entry = 1, .row = entries};
  if (lanes == 1)
    return {.entry = packs * (by_row ? rows() : 1), .pack = 1, .row = by_row ? packs : 0};
  const Index pack = Index{entries} * lanes;
  return {.entry = lanes, .pack = pack, .lane = 1, .row = by_row ? pack * packs : 0};
}

}  // namespace fluxlb::detail
