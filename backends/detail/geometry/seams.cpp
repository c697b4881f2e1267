#include <fluxlb/backends/detail/geometry/seams.hpp>

#include <algorithm>
#include <map>
#include <optional>

#include <fluxlb/backends/detail/storage/partition.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

/// An edge by its place in the whole grid.
struct EdgePlace {
  Cell cell;
  int direction;
  int side;

  auto operator<=>(const EdgePlace&) const = default;
};

std::optional<Cell> neighbour_in(const Grid& grid, Cell cell, int direction) {
  const int a = axis_of(direction);
  cell[a] += sign_of(direction);
  if (grid.periodic[a]) cell[a] = (cell[a] + grid.cells[a]) % grid.cells[a];
  return grid.box().contains(cell) ? std::optional(cell) : std::nullopt;
}

/// The staircase turns towards the fluid, goes straight on, or turns away; or it leaves the grid.
std::optional<EdgePlace> across(const EdgePlace& edge, const Solids& solids, const Grid& grid) {
  const auto [cell, direction, side] = edge;
  const std::optional<Cell> beside = neighbour_in(grid, cell, side);
  const std::optional<Cell> diagonal = beside ? neighbour_in(grid, *beside, direction) : beside;
  if (!beside || !diagonal) return {};
  if (solids.cover(*beside)) return EdgePlace{cell, side, direction};
  if (solids.cover(*diagonal)) return EdgePlace{*beside, direction, opposite(side)};
  return EdgePlace{*diagonal, opposite(side), opposite(direction)};
}

Point middle_of(const EdgePlace& edge, const Grid& grid) {
  return shifted(face_centre(grid, edge.cell, edge.direction), edge.side,
                 0.5 * width_of(grid, edge.cell, edge.side));
}

/// Finds a rank's links through solids by their cells and directions.
class LinkIndex {
 public:
  LinkIndex(const std::vector<Links>& groups, int faces, const Box& own) : own_(own) {
    for (int g = 0; g < std::ssize(groups); ++g) {
      for (int l = 0; l < std::ssize(groups[g].cells) && groups[g].border >= faces; ++l)
        entries_.push_back({key_of(in_grid(groups[g].cells[l], own), groups[g].direction), g, l});
    }
    std::ranges::sort(entries_, {}, &Entry::key);
  }

  Edge operator[](const EdgePlace& place) const {
    const Entry& entry =
        *std::ranges::lower_bound(entries_, key_of(place.cell, place.direction), {}, &Entry::key);
    int edge = 0;
    while (side_of(place.direction, edge) != place.side) ++edge;
    return {entry.group, entry.link, edge};
  }

 private:
  struct Entry {
    std::int64_t key;
    int group;
    int link;
  };

  std::int64_t key_of(const Cell& cell, int direction) const {
    return 8 * own_.index(cell) + direction;
  }

  Box own_;
  std::vector<Entry> entries_;
};

}  // namespace

std::vector<Seam> find_seams(std::vector<Links>& groups, const std::vector<Border>& borders,
                             const Solids& solids, const Grid& grid, const Box& own) {
  const auto faces = static_cast<int>(std::ranges::count_if(borders, &Border::face));
  const LinkIndex index(groups, faces, own);
  std::vector<Seam> seams;
  std::map<std::pair<int, EdgePlace>, Edge> remote;  // by rank, then by the lesser of the two edges
  const auto visit = [&](const Edge& edge) {
    Links& links = groups[edge.group];
    const int owner = links.owners[edge.link];
    const EdgePlace place{in_grid(links.cells[edge.link], own), links.direction,
                          side_of(links.direction, edge.edge)};
    const std::optional<EdgePlace> other = across(place, solids, grid);
    if (!other) {
      links.inputs[Links::on_face(edge.edge)][edge.link] = 1;
    } else if (own.contains(other->cell)) {
      const Edge found = index[*other];
      if (groups[found.group].owners[found.link] != owner) return;
      seams.push_back({edge, found});
    } else {
      if (faces + solids.crossing(other->cell, other->direction).solid != owner) return;
      remote[{rank_of(other->cell, grid, Runtime::ranks()), std::min(place, *other)}] = edge;
    }
    Point normal{};
    for (int a = 0; a < 3; ++a) normal[a] = links.inputs[Links::normal_x + a][edge.link];
    const Point gap = solids.shape(owner - faces)
                          .gap(middle_of(place, grid), normal, longest_link(grid, place.cell));
    for (int a = 0; a < grid.dimensions; ++a)
      links.inputs[Links::gap(edge.edge, a)][edge.link] = gap[a];
  };

  for (int g = 0; g < std::ssize(groups); ++g) {
    Links& links = groups[g];
    for (int e = 0; e < edge_count(grid.dimensions) && links.border >= faces; ++e) {
      links.inputs[Links::on_face(e)].resize(links.cells.size());
      for (int a = 0; a < grid.dimensions; ++a)
        links.inputs[Links::gap(e, a)].resize(links.cells.size());
      for (int l = 0; l < std::ssize(links.cells); ++l) visit({g, l, e});
    }
  }
  for (const auto& [key, edge] : remote) seams.push_back({edge, {}, key.first});
  return seams;
}

}  // namespace fluxlb::detail
