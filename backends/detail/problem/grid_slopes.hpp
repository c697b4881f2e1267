// Slopes of a coefficient's formula, from its values in the neighbouring cells. Unlike the
// formula's own derivative, they see a jump, and add up to the change between any two cells.
#pragma once

#include <vector>

#include <fluxlb/backends/grid.hpp>
#include <fluxlb/dsl/detail/graph/graph.hpp>

namespace fluxlb::detail {

/// The derivative that a coefficient's `label` asks for. Those in time are the formula's own.
Value derivative_on_grid(Value formula, int label, const Grid& grid,
                         const std::vector<double>& parameters);

}  // namespace fluxlb::detail
