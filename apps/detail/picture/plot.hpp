// Drawing a plane of values, or a row of them, with axes and labels.
#pragma once

#include <array>
#include <string>
#include <vector>

#include <fluxlb/apps/detail/picture/canvas.hpp>
#include <fluxlb/apps/output.hpp>

namespace fluxlb::detail {

struct PlotAxis {
  std::string name;
  std::array<double, 2> range{};
  int samples = 1;
};

struct Plot {
  std::string title;
  PlotAxis across;
  PlotAxis up;                 // has no name in 1D
  std::vector<double> values;  // row by row from the bottom; NaN in solids
};

Canvas draw(const Plot& plot, const Picture& style);

struct PlotLine {
  std::string name;
  std::vector<std::array<double, 2>> points{};  // positive
};

/// Both axes are logarithmic.
Canvas draw_logarithmic(const std::string& title, const std::string& across,
                        const std::vector<PlotLine>& lines);

}  // namespace fluxlb::detail
