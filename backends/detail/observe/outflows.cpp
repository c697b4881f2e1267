#include <fluxlb/backends/detail/observe/outflows.hpp>

#include <algorithm>
#include <cmath>

#include <fluxlb/backends/detail/storage/measures.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>

namespace fluxlb::detail {
namespace {

/// A program may ask about another point each time.
constexpr std::size_t most_points_kept = 256;

/// A solid's cells are taken at their images nearest to the point.
double arm_along(int axis, const Point& x, const Point& about, const Grid& grid) {
  if (is_curved(grid.geometry) && axis == grid.dimensions - 1) return x[axis];
  const double arm = x[axis] - about[axis];
  return grid.periodic[axis] ? std::remainder(arm, grid.length(axis)) : arm;
}

}  // namespace

Outflows::Outflows(const Subdomain& domain, const std::vector<LinkRule>& rules) : domain_(domain) {
  for (int g = 0; const Links& links : domain.links) {
    const auto add = [&](const Values& flows, int side) {
      passages_.push_back({&links, side, LinkJob(domain, links, domain.compile(flows))});
      columns_ += std::ssize(links.cells);
    };
    const LinkRule& rule = rules[g++];
    add(rule.outflow, 0);
    for (int e = 0; const Values& escaping : rule.escaping) {
      const int side = side_of(links.direction, e++);
      if (!std::ranges::all_of(escaping, &Value::is_zero)) add(escaping, side);
    }
  }
}

void Outflows::for_each_column(const std::function<void(Index, int, const Point&)>& visit) const {
  const Grid& grid = domain_.problem.grid;
  for (Index column = 0; const auto& [links, side, job] : passages_) {
    const auto face =
        std::ranges::find(domain_.borders, side, &Border::face) - domain_.borders.begin();
    for (std::size_t l = 0; l < links->cells.size(); ++l) {
      const Cell cell = in_grid(links->cells[l], domain_.own);
      Point x = face_centre(grid, cell, links->direction);
      if (side != 0) x = shifted(x, side, 0.5 * width_of(grid, cell, side));
      visit(column++, side != 0 ? static_cast<int>(face) : links->owners[l], x);
    }
  }
}

std::vector<double> Outflows::summed(const RowSums& rows) const {
  const Buffer table =
      domain_.workspace.results.take<double>(columns_ * domain_.problem.model.scalars());
  for (auto* next = table.data<double>(); const Passage& passage : passages_) {
    interpret_into(passage.job.renewed(), next, columns_);
    next += passage.links->cells.size();
  }
  return rows(table.data<double>(), columns_);
}

std::vector<double> Outflows::sums() {
  if (!by_border_) {
    std::vector<std::vector<RowSums::Term>> rows(domain_.borders.size());
    for_each_column(
        [&](Index column, int border, const Point& /*x*/) { rows[border].push_back({column}); });
    by_border_.emplace(rows, domain_.problem.model.scalars());
  }
  return summed(*by_border_);
}

std::vector<double> Outflows::moments(int border, const Point& about) {
  const std::pair key(border, about);
  if (!by_arm_.contains(key)) {
    const Grid& grid = domain_.problem.grid;
    std::vector<std::vector<RowSums::Term>> rows(3);
    for_each_column([&](Index column, int own, const Point& x) {
      for (int a = 0; a < grid.dimensions && own == border; ++a)
        rows[a].push_back({column, arm_along(a, x, about, grid)});
    });
    if (by_arm_.size() == most_points_kept) by_arm_.clear();
    by_arm_.try_emplace(key, rows, domain_.problem.model.scalars());
  }
  return summed(by_arm_.at(key));
}

}  // namespace fluxlb::detail
