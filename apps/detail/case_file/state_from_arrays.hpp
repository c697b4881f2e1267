// Choosing, from the arrays that a file happens to hold, some that fix a system's state.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

/// Fields, and then quantities, from among `available`, none of which follows from those before it.
/// Empty if they leave the state open.
std::vector<std::string> fixing_names(const Model& model,
                                      const std::vector<std::string>& available);

}  // namespace fluxlb::detail
