#include <fluxlb/apps/detail/converge/resample.hpp>

#include <cmath>

namespace fluxlb::detail {
namespace {

/// Through `count` values from `first` on, at `x`.
template <class Line>
double polynomial(const Line& line, const Grid& grid, int axis, int first, int count, double x) {
  double sum = 0;
  for (int i = first; i < first + count; ++i) {
    double weight = 1;
    for (int j = first; j < first + count; ++j)
      weight *=
          j == i ? 1 : (x - grid.centre(axis, j)) / (grid.centre(axis, i) - grid.centre(axis, j));
    sum += weight * line(i);
  }
  return sum;
}

template <class Line>
double interpolated(const Line& line, const Grid& grid, int axis, double x, Reach reach) {
  const double place = grid.place(axis, x) - 0.5;  // in cells from the first centre
  const int below = static_cast<int>(std::floor(place));
  int first = static_cast<int>(std::lround(place));
  if (std::isnan(line(first))) first = 2 * below + 1 - first;
  if (std::isnan(line(first))) return NAN;
  int last = first;
  while (first > below - 3 && !std::isnan(line(first - 1))) --first;
  while (last < below + 4 && !std::isnan(line(last + 1))) ++last;
  if (reach == Reach::between && (place < first - 1e-6 || place > last + 1e-6 || last - first < 3))
    return NAN;
  if (last - first < 4) return polynomial(line, grid, axis, first, last - first + 1, x);

  const auto wiggle = [&](int from) {
    return std::abs(line(from + 3) - 3 * line(from + 2) + 3 * line(from + 1) - line(from));
  };
  const int middle = std::clamp(below - 1, first, last - 3);
  int best = middle;
  for (const int from : {below - 2, below}) {
    if (from < first || from > last - 3) continue;
    if (8 * wiggle(from) < wiggle(middle) && wiggle(from) < wiggle(best)) best = from;
  }
  return polynomial(line, grid, axis, best, 4, x);
}

}  // namespace

Places centres_of(const Grid& grid) {
  Places places;
  for (int a = 0; a < grid.dimensions; ++a) {
    for (int i = 0; i < grid.cells[a]; ++i) places[a].push_back(grid.centre(a, i));
  }
  return places;
}

std::vector<double> resampled(const Grid& grid, std::vector<double> values, const Places& places,
                              Reach reach) {
  Box from = grid.box();
  for (int a = 0; a < grid.dimensions; ++a) {
    const int count = grid.cells[a];
    Box to = from;
    to.upper[a] = static_cast<int>(places[a].size());
    std::vector<double> result(to.size());
    for (std::int64_t k = 0; k < to.size(); ++k) {
      Cell cell = to.cell(k);
      const double x = places[a][cell[a]];
      const auto line = [&](int i) {
        cell[a] = grid.periodic[a] ? (i % count + count) % count : i;
        return from.contains(cell) ? values[from.index(cell)] : std::nan("");
      };
      result[k] = interpolated(line, grid, a, x, reach);
    }
    values = std::move(result);
    from = to;
  }
  return values;
}

}  // namespace fluxlb::detail
