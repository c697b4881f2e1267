// The table of a case that gives its cells.

#include <fluxlb/apps/detail/case_file/case_reader.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>

namespace fluxlb::detail {
namespace {

constexpr int max_cells = 2'000'000'000;  // along an axis

/// A list of zones, each a pair of ends or one point.
std::vector<std::array<double, 2>> read_zones(const CaseEntry& list, const Constants& constants) {
  std::vector<std::array<double, 2>> zones;
  for (const CaseEntry& zone : list.items()) {
    const std::vector<double> ends = zone.numbers(constants);
    if (ends.empty() || ends.size() > 2) zone.fail("a zone is [from, to], or one point");
    zones.push_back({ends.front(), ends.back()});
  }
  return zones;
}

Stretch read_stretch(const CaseEntry& entry, const Constants& constants) {
  if (entry.kind != CaseEntry::Kind::table) return {.map = entry.text()};
  entry.allow({"fine", "width", "growth", "widest"});
  Stretch stretch{.fine = read_zones(entry.at("fine"), constants),
                  .width = entry.at("width").positive(constants)};
  if (const CaseEntry* growth = entry.find("growth")) stretch.growth = growth->number(constants);
  if (const CaseEntry* widest = entry.find("widest")) stretch.widest = widest->positive(constants);
  return stretch;
}

void read_counts(const CaseEntry& table, const Constants& constants, Domain& domain) {
  const Names axes = axis_names(static_cast<int>(domain.size.size()));
  const auto has_zones = [&](const std::string& axis) {
    return domain.stretch.contains(axis) && !domain.stretch[axis].fine.empty();
  };
  domain.cells.resize(axes.size());
  if (table.find("cells") == nullptr && std::ranges::all_of(axes, has_zones)) return;
  const std::vector<CaseEntry> counts = table.at("cells").items();
  table.at("cells").require_axes(std::ssize(counts), static_cast<int>(axes.size()));
  for (std::size_t a = 0; a < axes.size(); ++a) {
    if (counts[a].characters != "auto") {
      domain.cells[a] = counts[a].count(constants, max_cells);
    } else if (!has_zones(axes[a])) {
      counts[a].fail("only an axis that is stretched by zones can have \"auto\" cells");
    }
  }
}

}  // namespace

Grid read_domain(const Model& model, const CaseEntry& root, const Constants& constants,
                 Domain& domain) {
  const CaseEntry& table = root.at("domain");
  table.allow({"origin", "size", "cells", "stretch"});
  if (const CaseEntry* origin = table.find("origin"))
    domain.origin = origin->coordinates(constants, model.dimensions);
  domain.size = table.at("size").coordinates(constants, model.dimensions);
  for (const CaseEntry& size : table.at("size").items()) size.positive(constants);
  if (const CaseEntry* stretch = table.find("stretch")) {
    stretch->allow(axis_names(model.dimensions));
    for (const CaseEntry& axis : stretch->members())
      domain.stretch[axis.name] = read_stretch(axis, constants);
  }
  read_counts(table, constants, domain);

  Grid grid = grid_for(model);
  const CaseEntry* faces = root.find("boundary");
  for (int a = 0; const std::string& axis : axis_names(model.dimensions)) {
    if (faces != nullptr &&
        (faces->find(axis + "_min") != nullptr || faces->find(axis + "_max") != nullptr))
      grid.periodic[a] = false;
    ++a;
  }
  grid = with_cells(grid, domain, constants);
  std::copy_n(grid.cells.begin(), model.dimensions, domain.cells.begin());
  return grid;
}

}  // namespace fluxlb::detail
