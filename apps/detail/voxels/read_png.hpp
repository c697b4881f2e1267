// Pictures as numbers.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fluxlb::detail {

struct GreyImage {
  int width = 0;
  int height = 0;
  std::vector<std::uint16_t> levels;  // row by row from the top; up to 255, or 65535 with 16 bits
};

/// Throws InputError.
GreyImage read_png(const std::string& path);

}  // namespace fluxlb::detail
