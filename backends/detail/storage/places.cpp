#include <fluxlb/backends/detail/storage/places.hpp>

#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/dsl/detail/model/directions.hpp>

namespace fluxlb::detail {

std::string face_name(int direction) {
  return fmt::format("{}_{}", "xyz"[axis_of(direction)], sign_of(direction) < 0 ? "min" : "max");
}

std::string describe_cell(const Grid& grid, const Cell& cell) {
  const Point centre = grid.centre(cell);
  return fmt::format("cell ({}) at x = ({:.6g})",
                     fmt::join(std::span(cell).first(grid.dimensions), ", "),
                     fmt::join(std::span(centre).first(grid.dimensions), ", "));
}

}  // namespace fluxlb::detail
