// Writes a CSV file with a row for each cell: its centre, then the values.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/io/cell_source.hpp>

namespace fluxlb::detail {

/// Collective. Rank 0 writes.
void write_cell_table(const std::string& path, const std::vector<std::string>& scalars,
                      const CellSource& source);

}  // namespace fluxlb::detail
