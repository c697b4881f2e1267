#include <fluxlb/apps/detail/picture/plot.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fluxlb::detail {
namespace {

using Range = std::array<double, 2>;
using Palette = std::array<Rgb, 9>;

// Viridis, by van der Walt and Smith (CC0), at nine points.
constexpr Palette sequential{{{68, 1, 84},
                              {71, 45, 123},
                              {59, 82, 139},
                              {44, 114, 142},
                              {33, 145, 140},
                              {40, 174, 128},
                              {94, 201, 98},
                              {173, 220, 48},
                              {253, 231, 37}}};
constexpr Palette diverging{{{15, 50, 110},
                             {40, 105, 175},
                             {105, 165, 210},
                             {190, 220, 235},
                             {248, 248, 246},
                             {250, 205, 180},
                             {230, 135, 105},
                             {190, 55, 55},
                             {110, 10, 35}}};
constexpr Rgb solid{140, 140, 140};

constexpr int left = 130;
constexpr int top = 44;
constexpr int bottom = 60;
constexpr int right = 180;
constexpr int target_size = 800;
constexpr int min_bar_height = 160;
constexpr int tick = 5;

double share(const Range& range, double value) {
  return std::clamp((value - range[0]) / (range[1] - range[0]), 0.0, 1.0);
}

Rgb colour(const Palette& palette, double share) {
  if (std::isnan(share)) return solid;
  const double place = share * (palette.size() - 1);
  const int below = std::min<int>(static_cast<int>(place), palette.size() - 2);
  Rgb result{};
  for (int k = 0; k < 3; ++k) {
    result[k] = std::lround(std::lerp(palette[below][k], palette[below + 1][k], place - below));
  }
  return result;
}

/// Never empty, even for a constant field.
Range extremes(const std::vector<double>& values) {
  Range range{HUGE_VAL, -HUGE_VAL};
  for (const double value : values) {
    if (std::isfinite(value)) range = {std::min(range[0], value), std::max(range[1], value)};
  }
  if (range[0] > range[1]) return {0, 1};
  const double size = std::max(std::abs(range[0]), std::abs(range[1]));
  if (range[1] - range[0] > 1e-13 * size) return range;
  const double margin = size > 0 ? 0.1 * size : 1;
  return {range[0] - margin, range[1] + margin};
}

/// Calls `mark(pixel, label)` at round numbers about `gap` pixels apart or more.
template <class Mark>
void for_each_tick(const Range& range, int pixels, int gap, const Mark& mark) {
  const double least = (range[1] - range[0]) / std::max(1.0, static_cast<double>(pixels) / gap);
  const double decade = std::pow(10, std::floor(std::log10(least)));
  const double step = decade * (least <= decade       ? 1
                                : least <= 2 * decade ? 2
                                : least <= 5 * decade ? 5
                                                      : 10);
  const double first = std::ceil(range[0] / step - 1e-6);
  for (int k = 0; k <= pixels / gap + 1 && (first + k) * step <= range[1] + 1e-6 * step; ++k) {
    const double value = (first + k) * step + 0.0;  // adding zero turns -0 into 0
    const int digits = 1 + static_cast<int>(std::log10(std::max(1.0, std::abs(value) / decade)));
    mark(static_cast<int>(std::lround(share(range, value) * (pixels - 1))),
         fmt::format("{:.{}g}", value, std::clamp(digits + 1, 4, 15)));
  }
}

Canvas axes(const Plot& plot, const Range& vertical, int width, int height) {
  Canvas canvas(left + std::max(width, target_size / 2) + right,
                top + std::max(height, min_bar_height) + bottom);
  const int base = top + height;
  canvas.print(left, 14, plot.title);
  canvas.frame(left, top, width, height);
  for_each_tick(plot.across.range, width, 110, [&](int pixel, const std::string& label) {
    canvas.fill(left + pixel, base, 1, tick, Canvas::ink);
    canvas.print(left + pixel, base + 2 * tick, label, 0.5);
  });
  int letters = 0;
  for_each_tick(vertical, height, 50, [&](int pixel, const std::string& label) {
    letters = std::max(letters, static_cast<int>(label.size()));
    canvas.fill(left - tick, base - 1 - pixel, tick, 1, Canvas::ink);
    canvas.print(left - 2 * tick, base - pixel - Canvas::text_height / 2, label, 1);
  });
  canvas.print(left + width / 2, base + 34, plot.across.name, 0.5);
  canvas.print(std::max(4, left - 36 - 12 * letters), top + (height - Canvas::text_height) / 2,
               plot.up.name);
  return canvas;
}

Canvas draw_curve(const Plot& plot, const Picture& style) {
  constexpr int width = target_size;
  constexpr int height = target_size * 5 / 8;
  const Range tight = extremes(plot.values);
  const double margin = 0.05 * (tight[1] - tight[0]);
  const Range range = style.range.value_or(Range{tight[0] - margin, tight[1] + margin});
  Canvas canvas = axes(plot, range, width, height);
  const int count = plot.across.samples;
  const auto row_at = [&](double column) {
    const double place = std::clamp(column / width * count - 0.5, 0.0, count - 1.0);
    const int below = static_cast<int>(place);
    const double value =
        std::lerp(plot.values[below], plot.values[std::min(below + 1, count - 1)], place - below);
    return (1 - share(range, value)) * (height - 2);
  };
  constexpr int substeps = 8;  // so that no sample falls between two columns
  for (int k = 0; k < substeps * (width - 1); ++k) {
    const double from = row_at(static_cast<double>(k) / substeps);
    const double to = row_at((k + 1.0) / substeps);
    if (std::isnan(from + to)) {
      canvas.fill(left + k / substeps, top, 1, height, solid);
    } else {
      canvas.fill(left + k / substeps, top + static_cast<int>(std::min(from, to)), 2,
                  2 + static_cast<int>(std::abs(to - from)), diverging[1]);
    }
  }
  return canvas;
}

Canvas draw_plane(const Plot& plot, const Picture& style) {
  Range range = style.range.value_or(extremes(plot.values));
  const bool straddles = std::min(-range[0], range[1]) > 0.25 * std::max(-range[0], range[1]);
  const bool diverges =
      style.colours == Colours::diverging || (style.colours == Colours::automatic && straddles);
  if (diverges && !style.range && range[0] < 0 && range[1] > 0) {
    range = {std::min(range[0], -range[1]), std::max(-range[0], range[1])};
  }
  const Palette& palette = diverges ? diverging : sequential;

  const int columns = plot.across.samples;
  const int rows = plot.up.samples;
  const int zoom = std::max(1, target_size / std::max(columns, rows));
  Canvas canvas = axes(plot, plot.up.range, zoom * columns, zoom * rows);
  for (int k = 0; k < columns * rows; ++k) {
    canvas.fill(left + zoom * (k % columns), top + zoom * (rows - 1 - k / columns), zoom, zoom,
                colour(palette, share(range, plot.values[k])));
  }

  constexpr int bar_width = 20;
  const int bar = left + zoom * columns + bar_width;
  const int height = std::max(zoom * rows, min_bar_height);
  for (int y = 0; y < height; ++y) {
    canvas.fill(bar, top + y, bar_width, 1, colour(palette, 1 - y / (height - 1.0)));
  }
  canvas.frame(bar, top, bar_width, height);
  for_each_tick(range, height, std::min(50, height / 6), [&](int pixel, const std::string& label) {
    const int y = top + height - 1 - pixel;
    canvas.fill(bar + bar_width, y, tick, 1, Canvas::ink);
    canvas.print(bar + bar_width + 2 * tick, y - Canvas::text_height / 2, label);
  });
  return canvas;
}

}  // namespace

Canvas draw_logarithmic(const std::string& title, const std::string& across,
                        const std::vector<PlotLine>& lines) {
  constexpr int width = target_size * 3 / 4;
  constexpr int height = target_size * 5 / 8;
  std::array<std::vector<double>, 2> logs;
  for (const PlotLine& line : lines) {
    for (const auto& point : line.points) {
      for (const int a : {0, 1}) logs[a].push_back(std::log10(point[a]));
    }
  }
  const Range xs{extremes(logs[0])[0] - 0.1, extremes(logs[0])[1] + 0.1};
  const Range ys{std::floor(extremes(logs[1])[0]), std::floor(extremes(logs[1])[1]) + 1};
  const auto column = [&](double x) { return left + static_cast<int>(width * share(xs, x)); };
  const auto row = [&](double y) { return top + static_cast<int>(height * (1 - share(ys, y))); };

  Canvas canvas(left + width + 2 * right, top + height + bottom);
  canvas.print(left, 14, title);
  canvas.frame(left, top, width, height);
  canvas.print(left + width / 2, top + height + 34, across, 0.5);
  for (const double x : logs[0]) {
    canvas.fill(column(x), top + height, 1, tick, Canvas::ink);
    canvas.print(column(x), top + height + 2 * tick, fmt::format("{:.6g}", std::pow(10, x)), 0.5);
  }
  for (int y = static_cast<int>(ys[0]); y <= ys[1]; ++y) {
    canvas.fill(left - tick, row(y), tick, 1, Canvas::ink);
    canvas.print(left - 2 * tick, row(y) - Canvas::text_height / 2, fmt::format("1e{}", y), 1);
  }
  for (int k = 0, first = 0; const PlotLine& line : lines) {
    const Rgb ink = colour(sequential, 0.9 * k / static_cast<double>(lines.size()));
    canvas.fill(left + width + 20, top + 24 * k, 14, 14, ink);
    canvas.print(left + width + 44, top + 24 * k++, line.name);
    const int last = first + static_cast<int>(line.points.size()) - 1;
    for (; first <= last; ++first) {
      canvas.fill(column(logs[0][first]) - 3, row(logs[1][first]) - 3, 8, 8, ink);
      for (int step = 0; step < width && first < last; ++step) {
        const auto along = [&](int a) {
          return std::lerp(logs[a][first], logs[a][first + 1], 1.0 * step / width);
        };
        canvas.fill(column(along(0)), row(along(1)), 2, 2, ink);
      }
    }
  }
  return canvas;
}

Canvas draw(const Plot& plot, const Picture& style) {
  return plot.up.name.empty() ? draw_curve(plot, style) : draw_plane(plot, style);
}

}  // namespace fluxlb::detail
