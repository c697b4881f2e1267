// The words that a boundary's `type` can be.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

/// Those of the listing.
inline std::vector<std::string> named_kinds(const Model& model) {
  std::vector<std::string> kinds;
  for (const BoundaryRule& rule : model.boundary_rules) {
    if (std::ranges::count(kinds, rule.kind.view()) == 0) kinds.emplace_back(rule.kind.view());
  }
  return kinds;
}

/// Those of the listing, and then those that every system has.
inline std::vector<std::string> boundary_kinds(const Model& model) {
  std::vector<std::string> kinds = named_kinds(model);
  for (const char* kind : {"symmetry", "mirror", "slip", "inflow", "outflow", "far_field"}) {
    if (std::ranges::count(kinds, kind) == 0) kinds.emplace_back(kind);
  }
  return kinds;
}

}  // namespace fluxlb::detail
