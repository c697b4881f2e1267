// From the text of a formula to a graph, which can be differentiated and run on any device.
#pragma once

#include <map>
#include <string>

#include <fluxlb/backends/grid.hpp>
#include <fluxlb/dsl/detail/graph/graph.hpp>

namespace fluxlb::detail {

inline constexpr int max_formula_length = 4096;
inline constexpr int max_formula_nesting = 64;

/// `variables` are the names that the text may use besides pi. With a `grid`, on which x, y and z
/// must be among them, `random(seed)` differs from cell to cell. Throws InputError at `key`.
Value parse_formula(Graph& graph, const std::string& text,
                    const std::map<std::string, Value>& variables, const std::string& key,
                    const Grid* grid = nullptr);

}  // namespace fluxlb::detail
