#include <fluxlb/backends/detail/engine/state_slopes.hpp>

#include <cmath>

namespace fluxlb::detail {
namespace {

double slope_at(const double* here, std::int64_t stride) {
  const auto rise = [&](int cells) { return here[cells * stride] - here[0]; };
  const double central = 0.5 * (rise(1) - rise(-1));
  const double wide = 0.25 * (rise(2) - rise(-2));
  if (!std::isnan(central)) return std::isnan(wide) ? central : central + (central - wide) / 3;
  for (const int side : {-1, 1}) {
    if (std::isnan(rise(side))) continue;
    return side * (std::isnan(rise(2 * side)) ? rise(side) : 2 * rise(side) - 0.5 * rise(2 * side));
  }
  return 0;
}

}  // namespace

void find_slopes(const Box& outer, const double* values, int axis, double spacing, const Box& inner,
                 std::span<double> slopes) {
  Cell next = outer.lower;
  ++next[axis];
  const std::int64_t stride = outer.index(next);
  for (std::int64_t row = 0; row < inner.size(); row += inner.extent(0)) {
    const double* first = values + outer.index(inner.cell(row));
    for (int x = 0; x < inner.extent(0); ++x)
      slopes[row + x] = slope_at(first + x, stride) / spacing;
  }
}

}  // namespace fluxlb::detail
