#include <fluxlb/backends/detail/time_step/wave_vectors.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <set>

namespace fluxlb::detail {
namespace {

/// A number in [0, 1) from each of four sequences that together fill their cube evenly.
double scattered(int index, int sequence) {
  constexpr std::array strides = {0.8566748839, 0.7338918566, 0.6287067210, 0.5385972572};
  return std::fmod(0.5 + index * strides[sequence], 1);
}

/// Wave `j`, in half turns per cell. Modes are undamped where every phase is 0 or pi, so weak
/// instabilities hide near those corners, mostly the first and the last. They get most of the
/// waves.
Point scattered_wave(int j, int dimensions) {
  enum Family { anywhere, on_axis, long_wave, near_any_corner, near_last_corner };
  constexpr std::array families = {near_last_corner, anywhere,        near_last_corner, on_axis,
                                   near_last_corner, near_any_corner, near_last_corner, long_wave};
  const Family family = families[j % families.size()];
  const int index = family == near_last_corner ? j / 2 : j / 8;
  const double reach = family <= on_axis ? 1 : std::exp2(-1 - 4 * scattered(index, 3));
  // Bit a of a corner is its phase along axis a, in half turns.
  const int corner = family == near_last_corner ? 7 : family == near_any_corner ? index : 0;
  Point wave{};
  for (int a = 0; a < dimensions; ++a) {
    if (family == on_axis && a != index % dimensions) continue;
    wave[a] = (corner >> a & 1) + reach * (2 * scattered(index, a) - 1);
  }
  return wave;
}

}  // namespace

std::vector<Point> wave_phases(const Grid& grid, int count) {
  std::vector<Point> phases;
  std::set<Point> seen;
  const auto add = [&](const Point& half_turns) {
    Point phase{};
    Point opposite{};
    for (int a = 0; a < grid.dimensions; ++a) {
      // Between walls, half a wave fits too.
      const double period = grid.cells[a] * (grid.periodic[a] ? 1.0 : 2.0);
      const double waves = std::fmod(std::round(half_turns[a] * period / 2) + period, period);
      phase[a] = 2 * std::numbers::pi * waves / period;
      opposite[a] = 2 * std::numbers::pi * std::fmod(period - waves, period) / period;
    }
    if (seen.insert(std::min(phase, opposite)).second) phases.push_back(phase);
  };
  for (int corner = 0; corner < 1 << grid.dimensions; ++corner) {
    add({1.0 * (corner & 1), 1.0 * (corner >> 1 & 1), 1.0 * (corner >> 2)});
  }
  for (int j = 0; j < 4 * count && std::ssize(phases) < count; ++j) {
    add(scattered_wave(j, grid.dimensions));
  }
  return phases;
}

}  // namespace fluxlb::detail
