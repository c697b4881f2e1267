#include <fluxlb/backends/detail/geometry/links.hpp>

#include <array>
#include <map>
#include <utility>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/problem/spelled_out.hpp>
#include <fluxlb/backends/detail/storage/layout.hpp>
#include <fluxlb/backends/detail/storage/places.hpp>

namespace fluxlb::detail {
namespace {

/// Such a face must leave the flow just as its mirror image would. It excites nothing to damp.
bool is_mirror(const Boundary& face) {
  return face.type == "symmetry" ||
         ((slips(face) || face.type == "mirror") && face.held.empty() && face.flux.empty());
}

bool only_holds(const Boundary& boundary) {
  return boundary.type.empty() && boundary.flux.empty() && boundary.no_flux.empty();
}

class LinkFinder {
 public:
  LinkFinder(const std::vector<Border>& borders, const Solids& solids, const Grid& grid,
             const Box& own)
      : borders_(borders), solids_(solids), grid_(grid), own_(own) {
    for (int s = 0; s < std::ssize(borders); ++s) {
      if (borders[s].face != 0) border_of_face_[borders[s].face] = faces_++;
      for (int q = 1; q <= 2 * grid.dimensions; ++q) groups.push_back({s, q, {}, {}, {}});
    }
  }

  void visit(const Cell& cell) {
    if (solids_.cover(cell)) return;
    std::array<Links*, 6> joined{};
    bool walled = false;
    bool slipping = false;
    bool stopping = false;
    for (int q = 1; q <= 2 * grid_.dimensions; ++q) {
      const int a = axis_of(q);
      Cell next = cell;
      next[a] += sign_of(q);
      if (grid_.periodic[a]) next[a] = (next[a] + grid_.cells[a]) % grid_.cells[a];
      const bool outside = next[a] < 0 || next[a] == grid_.cells[a];
      if (!outside && !solids_.cover(next)) continue;

      const Crossing hit = outside ? Crossing{} : solids_.crossing(cell, q);
      const int border = outside ? border_of_face_[q] : faces_ + hit.solid;
      Links& links = groups[borders_[border].like * 2 * grid_.dimensions + q - 1];
      links.cells.push_back(
          {cell[0] - own_.lower[0], cell[1] - own_.lower[1], cell[2] - own_.lower[2]});
      for (int b = 0; b < 3; ++b) links.inputs[Links::normal_x + b].push_back(hit.normal[b]);
      links.inputs[Links::fraction].push_back(hit.fraction);
      links.owners.push_back(border);
      joined[q - 1] = &links;
      const Boundary& boundary = *borders_[border].boundary;
      walled = walled || !outside || !is_mirror(boundary);
      slipping = slipping || (!outside && slips(boundary));
      stopping = stopping || (!outside && !only_holds(boundary));
    }
    for (bool first = true; Links * links : joined) {
      if (links == nullptr) continue;
      const bool first_face = links->border < faces_ && std::exchange(first, false);
      links->inputs[Links::walled].push_back(walled ? 1 : 0);
      links->inputs[Links::first].push_back(first_face ? 1 : 0);
      links->inputs[Links::slipping].push_back(slipping ? 1 : 0);
      links->inputs[Links::stopping].push_back(stopping ? 1 : 0);
    }
  }

  void visit_row(int y, int z) {
    const auto at_face = [&](int a, int i) {
      return !grid_.periodic[a] && (i == 0 || i == grid_.cells[a] - 1);
    };
    const bool whole = !solids_.empty() || at_face(1, y) || at_face(2, z);
    const int stride = whole ? 1 : std::max(1, own_.extent(0) - 1);
    for (int x = own_.lower[0]; x < own_.upper[0]; x += stride) visit({x, y, z});
  }

  std::vector<Links> groups;  // by border and direction

 private:
  const std::vector<Border>& borders_;
  const Solids& solids_;
  const Grid& grid_;
  Box own_;
  std::array<int, 7> border_of_face_{};
  int faces_ = 0;
};

}  // namespace

const double* Links::row(int label) const {
  if (label >= input_count) return memory.data<double>() + (label - input_count) * cells.size();
  if (Buffer::is_on_host()) return inputs[label].data();
  Buffer& copy = device_inputs[label];
  if (copy.data() == nullptr) copy = Buffer("fluxlb::link_input", inputs[label]);
  return copy.data<double>();
}

LinkMemories memories_of(const std::vector<Links>& groups) {
  LinkMemories memories;
  for (const Links& links : groups) memories.push_back(links.memory.download<double>());
  return memories;
}

void restore_memories(const std::vector<Links>& groups, const LinkMemories& memories) {
  for (std::size_t g = 0; const Links& links : groups) links.memory.upload(memories[g++].data());
}

std::vector<Border> borders_of(const Setup& setup, int dimensions) {
  std::vector<Border> borders;
  for (int q = 1; q <= 2 * dimensions; ++q) {
    const auto face = setup.boundary.find(face_name(q));
    if (face != setup.boundary.end())
      borders.push_back({face->first, "boundary." + face->first, &face->second, q,
                         static_cast<int>(borders.size())});
  }
  std::map<std::string, int> firsts;
  for (const Solid& solid : setup.solids) {
    const int like = firsts.emplace(spelled_out(solid.boundary), borders.size()).first->second;
    borders.push_back({solid.name, "solid." + solid.name, &solid.boundary, 0, like});
  }
  return borders;
}

std::vector<Links> find_links(const std::vector<Border>& borders, const Solids& solids,
                              const Setup& setup, const Grid& grid, const Box& own) {
  if (borders.empty()) return {};
  LinkFinder finder(borders, solids, grid, own);
  together([&] {
    for (std::int64_t row = 0; row < own.size(); row += own.extent(0)) {
      if (setup.progress)
        setup.progress("finding the walls",
                       static_cast<double>(row) / static_cast<double>(own.size()));
      finder.visit_row(own.cell(row)[1], own.cell(row)[2]);
    }
  });
  std::vector<double> counts;
  for (const Links& links : finder.groups)
    counts.push_back(static_cast<double>(links.cells.size()));
  sum_over_ranks(counts);

  std::vector<Links> used;
  for (int g = 0; Links & links : finder.groups) {
    if (counts[g++] == 0) continue;
    links.device_cells = Buffer("fluxlb::link_cells", links.cells);
    used.push_back(std::move(links));
  }
  return used;
}

}  // namespace fluxlb::detail
