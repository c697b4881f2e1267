// The faces of the cells along an axis whose widths vary.
#pragma once

#include <map>
#include <string>
#include <vector>

#include <fluxlb/backends/setup.hpp>

namespace fluxlb::detail {

/// Of a cell's width to its neighbour's.
inline constexpr double most_growth_of_cells = 2;

struct Span {
  double origin = 0;
  double length = 0;
  int cells = 0;  // 0 leaves them to the zones
  bool periodic = false;
};

/// `constants` are the names that a map may use. Throws InputError at `key`.
std::vector<double> stretched_faces(const Stretch& stretch, const Span& span,
                                    const std::map<std::string, double>& constants,
                                    const std::string& key);

}  // namespace fluxlb::detail
