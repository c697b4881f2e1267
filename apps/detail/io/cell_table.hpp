// Writes a CSV file with a row for each cell: its centre, then the values.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb::detail {

/// Every rank calls `read` for one piece of the grid after another. On rank 0, which writes, it
/// gives all of the first scalar, then all of the next.
void write_cell_table(const std::string& path, const Grid& grid,
                      const std::vector<std::string>& scalars,
                      const std::function<std::vector<double>(const Box&)>& read);

}  // namespace fluxlb::detail
