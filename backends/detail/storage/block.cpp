#include <fluxlb/backends/detail/storage/block.hpp>

#include <fluxlb/backends/detail/platform/launch.hpp>

namespace fluxlb::detail {
namespace {

struct FillBlock {
  double* data;
  double value;

  FLUXLB_FUNCTION void operator()(Index i) const { data[i] = value; }
};

struct CopyBlock {
  CellBlock cells;
  int scalars;
  CellBlock from;
  CellBlock to;

  FLUXLB_FUNCTION void operator()(Index item) const {
    int cell[3];
    cells.find_cell(item, cell);
    for (int k = 0; k < scalars; ++k)
      to.at(k, cell[0], cell[1], cell[2]) = from.at(k, cell[0], cell[1], cell[2]);
  }
};

}  // namespace

void fill_block(const CellBlock& block, int scalars, double value) {
  for_each_index("fluxlb::fill_block", 0, scalars * block.cells(), FillBlock{block.data, value},
                 true);
}

void copy_block(const Box& cells, int scalars, const CellBlock& from, const CellBlock& to) {
  for_each_index("fluxlb::copy_block", 0, cells.size(),
                 CopyBlock{{nullptr, cells}, scalars, from, to}, true);
}

}  // namespace fluxlb::detail
