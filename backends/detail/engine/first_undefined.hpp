// The operation to blame for a value that is not finite.
#pragma once

#include <string>

#include <fluxlb/dsl/detail/graph/evaluate.hpp>

namespace fluxlb::detail {

/// Such as "sqrt(-0.012)". It is empty if `x` is finite, or if a leaf is not.
std::string first_undefined(Value x, const LeafValues& leaf);

}  // namespace fluxlb::detail
