#include <fluxlb/backends/detail/geometry/solids.hpp>

#include <cmath>
#include <set>

#include <boost/math/tools/toms748_solve.hpp>

#include <fluxlb/backends/detail/geometry/cover.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/storage/layout.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/backends/detail/storage/places.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

constexpr int most_bins = 32;  // along an axis
constexpr Cell cover_tiles[] = {{1 << 16, 1, 1}, {512, 128, 1}, {128, 64, 32}};

void require_names_and_shapes(const std::vector<Solid>& solids, int dimensions) {
  std::set<std::string> names;
  for (int q = 1; q <= 2 * dimensions; ++q) names.insert(face_name(q));
  for (const Solid& solid : solids) {
    if (!names.insert(solid.name).second)
      throw InputError("solid." + solid.name, "a face or another solid has this name");
    if (!solid.distance) throw InputError("solid." + solid.name, "has no shape");
  }
}

/// The first way at which `distance`, which is positive at 0 and not at `last`, stops being so.
double first_zero(const std::function<double(double)>& distance, const Depth& last) {
  const double start = distance(0);
  const auto is_narrow = [](double low, double high) { return high - low < 1e-10; };
  // A distance may be zero all through a solid, or infinite outside it.
  const auto tame = [&](double x) {
    return x == 0 ? -1e-12 * std::min(start, 1e100) : std::clamp(x, -1e100, 1e100);
  };
  std::uintmax_t tries = 200;
  return boost::math::tools::toms748_solve([&](double way) { return tame(distance(way)); }, 0.0,
                                           last.way, tame(start),
                                           tame(std::min(last.distance, 0.0)), is_narrow, tries)
      .second;
}

}  // namespace

Solids::Solids(const Setup& setup, const Grid& grid, const Box& own) : grid_(grid), own_(own) {
  const std::vector<Solid>& solids = setup.solids;
  if (solids.empty()) return;
  require_names_and_shapes(solids, grid.dimensions);
  for (const Solid& solid : solids) shapes_.emplace_back(solid, grid);

  std::vector<Footprint> footprints;
  mask_.resize(own.size());
  together([&] {
    for (const SolidShape& shape : shapes_) {
      footprints.push_back(mark(shape, [&](double done) {
        const auto before = static_cast<double>(footprints.size());
        if (setup.progress)
          setup.progress("finding the solids' cells",
                         (before + done) / static_cast<double>(solids.size()));
      }));
    }
  });

  std::vector<double> counts;
  for (const Footprint& each : footprints) counts.insert(counts.end(), {each.cells, each.widened});
  counts.push_back(static_cast<double>(std::ranges::count(mask_, 0)));
  sum_over_ranks(counts);
  for (std::size_t s = 0; s < solids.size(); ++s) {
    if (counts[2 * s] == 0) throw InputError("solid." + solids[s].name, "covers no cell centre");
    if (counts[2 * s + 1] > 0) widened_.push_back(static_cast<int>(s));
  }
  if (counts.back() == 0)
    throw InputError("solid." + solids.back().name, "the solids cover every cell");
  sort_into_bins(footprints);
  device_mask_ = Buffer("fluxlb::solid_cells", mask_);
}

Solids::Footprint Solids::mark(const SolidShape& shape,
                               const std::function<void(double)>& progress) {
  std::vector<Box> parts;
  for_each_image(grid_, reach_of(shape), [&](const Box& /*part*/, const Box& cells) {
    if (const Box box = intersection(cells, own_); box.size() > 0) {
      for (const Box& tile : tiles(box, cover_tiles[grid_.dimensions - 1])) parts.push_back(tile);
    }
  });
  Footprint found{{grid_.cells, {}}};
  for (double done = 0; const Box& tile : parts) {
    progress(done++ / static_cast<double>(parts.size()));
    for (std::int64_t i = -1; const Cover cover : cover_of(shape, tile)) {
      ++i;
      if (cover == Cover::none) continue;
      const Cell cell = tile.cell(i);
      mask_[own_.index(cell)] = 1;
      ++found.cells;
      found.widened += cover == Cover::widened ? 1 : 0;
      for (int a = 0; a < 3; ++a) {
        found.box.lower[a] = std::min(found.box.lower[a], cell[a]);
        found.box.upper[a] = std::max(found.box.upper[a], cell[a] + 1);
      }
    }
  }
  return found;
}

void Solids::sort_into_bins(const std::vector<Footprint>& footprints) {
  std::vector<double> corners;
  for (const Footprint& each : footprints) {
    for (int a = 0; a < 3; ++a)
      corners.insert(corners.end(), {-1.0 * each.box.lower[a], 1.0 * each.box.upper[a]});
  }
  max_over_ranks(corners);
  bin_width_ = std::max(4, (std::ranges::max(grid_.cells) - 1) / most_bins + 1);
  const auto bins_of = [&](Box box) {
    for (int a = 0; a < 3; ++a) {
      box.lower[a] /= bin_width_;
      box.upper[a] = (box.upper[a] - 1) / bin_width_ + 1;
    }
    return box;
  };
  bin_box_ = bins_of(grid_.box());
  bins_.resize(bin_box_.size());

  auto corner = corners.begin();
  for (int s = 0; s < std::ssize(shapes_); ++s) {
    Box box;
    for (int a = 0; a < 3; ++a) {
      box.lower[a] = -static_cast<int>(*corner++);
      box.upper[a] = static_cast<int>(*corner++);
    }
    for_each_image(grid_, grown(box, grid_.dimensions, 2),
                   [&](const Box& /*part*/, const Box& cells) {
                     const Box bins = bins_of(cells);
                     for (std::int64_t i = 0; i < bins.size(); ++i) {
                       std::vector<int>& bin = bins_[bin_box_.index(bins.cell(i))];
                       if (bin.empty() || bin.back() != s) bin.push_back(s);
                     }
                   });
  }
}

const std::vector<int>& Solids::near(const Cell& cell) const {
  return bins_[bin_box_.index({cell[0] / bin_width_, cell[1] / bin_width_, cell[2] / bin_width_})];
}

std::pair<int, double> Solids::nearest(const std::vector<int>& solids, const Point& x) const {
  std::pair<int, double> found{-1, HUGE_VAL};
  for (const int s : solids) {
    if (const double own = shapes_[s].distance(x); own < found.second) found = {s, own};
  }
  return found;
}

int Solids::holder(const Cell& cell) const {
  if (const auto [solid, distance] = nearest(near(cell), grid_.centre(cell)); distance <= 0)
    return solid;
  for (const int s : widened_) {
    if (!std::ranges::binary_search(near(cell), s)) continue;
    if (cover_of(shapes_[s], single_cell(cell))[0] != Cover::none) return s;
  }
  return -1;
}

bool Solids::cover(const Cell& cell) const {
  if (empty()) return false;
  return own_.contains(cell) ? mask_[own_.index(cell)] != 0 : holder(cell) >= 0;
}

Crossing Solids::crossing(const Cell& fluid, int direction) const {
  const int axis = axis_of(direction);
  Cell next = fluid;
  next[axis] = (next[axis] + sign_of(direction) + grid_.cells[axis]) % grid_.cells[axis];
  const Point start = grid_.centre(fluid);
  const double link = link_length(grid_, fluid, direction);
  const double in_widths = link / width_of(grid_, fluid, direction);
  const auto along = [&](double way) { return shifted(start, direction, way * link); };
  const auto distance = [&](double way) { return nearest(near(fluid), along(way)).second; };

  const Depth end{1, nearest(near(fluid), grid_.centre(next)).second};
  if (end.distance > 0) {
    // A thin part lies on this link or past its end, and has no slope of its own to go by.
    const int solid = holder(next);
    const Depth cut = shapes_[solid].deepest(start, direction, link, 0, 1);
    return {solid,
            in_widths * (cut.distance > 0 ? std::max(cut.way, 0.5) : first_zero(distance, cut)),
            inward_normal(shapes_[solid].slope(start), direction)};
  }
  const double fraction = first_zero(distance, end);
  const int solid = nearest(near(fluid), along(fraction)).first;
  return {solid, in_widths * fraction, shapes_[solid].normal(along(fraction), direction)};
}

void Solids::blank(const Box& box, std::span<double> values, double with) const {
  std::int64_t inside = 0;
  for_each_image(grid_, box, [&](const Box& part, const Box& /*cells*/) { inside += part.size(); });
  if (empty() && inside == box.size()) return;
  std::vector<char> fluid(box.size());
  for_each_image(grid_, box, [&](const Box& part, const Box& cells) {
    for (std::int64_t row = 0; row < part.size(); row += part.extent(0)) {
      char* flag = &fluid[box.index(part.cell(row))];
      for (Cell cell = cells.cell(row); cell[0] < cells.upper[0]; ++cell[0])
        *flag++ = cover(cell) ? 0 : 1;
    }
  });
  for (std::size_t first = 0; first < values.size(); first += fluid.size()) {
    for (std::size_t i = 0; i < fluid.size(); ++i) {
      if (fluid[i] == 0) values[first + i] = with;
    }
  }
}

}  // namespace fluxlb::detail
