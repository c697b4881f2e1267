#include <fluxlb/backends/detail/storage/partition.hpp>

#include <limits>

#include <fmt/format.h>

#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/model/directions.hpp>

namespace fluxlb::detail {
namespace {

/// A face across x is scattered in memory, and is exchanged only after the whole sweep.
constexpr std::array<double, 3> face_cost{8, 1.1, 1};

Cell cheapest_cut(const Grid& grid, int ranks) {
  Cell best{};
  double lowest = std::numeric_limits<double>::infinity();
  for (int x = 1; x <= ranks; ++x) {
    for (int y = 1; x * y <= ranks; ++y) {
      if (ranks % (x * y) != 0) continue;
      const Cell cut{x, y, ranks / (x * y)};
      double cost = 0;
      for (int a = 0; a < 3; ++a) {
        if (cut[a] > 1) cost += face_cost[a] * cut[a] / grid.cells[a];
        if (cut[a] > grid.cells[a]) cost = std::numeric_limits<double>::infinity();
      }
      if (cost < lowest) std::tie(lowest, best) = std::pair(cost, cut);
    }
  }
  if (best[0] != 0) return best;
  throw InputError("domain.cells", fmt::format("too few cells to share among {} ranks", ranks));
}

Box box_at(const Cell& place, const Cell& cut, const Grid& grid) {
  Box box;
  for (int a = 0; a < 3; ++a) {
    const auto edge = [&](std::int64_t k) { return static_cast<int>(k * grid.cells[a] / cut[a]); };
    box.lower[a] = edge(place[a]);
    box.upper[a] = edge(place[a] + 1);
  }
  return box;
}

}  // namespace

std::vector<Box> boxes_of_ranks(const Grid& grid, int ranks) {
  const Box all{{}, cheapest_cut(grid, ranks)};
  std::vector<Box> boxes;
  boxes.reserve(ranks);
  for (int rank = 0; rank < ranks; ++rank) boxes.push_back(box_at(all.cell(rank), all.upper, grid));
  return boxes;
}

Partition partition_of(const Grid& grid, int rank, int ranks) {
  Partition partition;
  partition.ranks = cheapest_cut(grid, ranks);
  const Box all{{}, partition.ranks};
  const Cell place = all.cell(rank);
  partition.box = box_at(place, partition.ranks, grid);
  for (int a = 0; a < 3; ++a) {
    const int count = partition.ranks[a];

    for (const int side : {-1, 1}) {
      Cell other = place;
      other[a] += side;
      if (count == 1 || !(grid.periodic[a] || all.contains(other))) continue;
      other[a] = (other[a] + count) % count;
      partition.neighbours[side < 0 ? downward(a) : upward(a)] = static_cast<int>(all.index(other));
    }
  }
  return partition;
}

int rank_of(const Cell& cell, const Grid& grid, int ranks) {
  const Box all{{}, cheapest_cut(grid, ranks)};
  Cell place{};
  for (int a = 0; a < 3; ++a)
    place[a] = static_cast<int>(((cell[a] + std::int64_t{1}) * all.upper[a] - 1) / grid.cells[a]);
  return static_cast<int>(all.index(place));
}

}  // namespace fluxlb::detail
