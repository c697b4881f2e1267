#include <fluxlb/backends/detail/engine/state_slopes.hpp>

#include <array>
#include <cmath>
#include <numeric>

namespace fluxlb::detail {
namespace {

double slope_at(const double* here, std::int64_t stride) {
  const auto rise = [&](int cells) { return here[cells * stride] - here[0]; };
  // Each wider central difference that exists adds two orders.
  constexpr std::array<std::array<double, slope_reach>, slope_reach> weights{
      {{1. / 2}, {2. / 3, -1. / 12}, {3. / 4, -3. / 20, 1. / 60}}};
  std::array<double, slope_reach> spans{};
  int reach = 0;
  for (; reach < slope_reach; ++reach) {
    const double span = rise(reach + 1) - rise(-reach - 1);
    if (std::isnan(span)) break;
    spans[reach] = span;
  }
  if (reach > 0)
    return std::inner_product(spans.begin(), spans.end(), weights[reach - 1].begin(), 0.0);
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
