// How the scalars of vectors and tensors are named, in messages, case files and output alike.
#pragma once

#include <string>

#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

/// What follows a name: nothing for a scalar, "_x" for a vector and "_xy" for a tensor.
constexpr FixedString<3> component_suffix(int rank, int component, int dimensions) {
  constexpr const char* axes[] = {"x", "y", "z"};
  FixedString<3> suffix;
  suffix.append(rank > 0 ? "_" : "", rank > 1 ? axes[component / dimensions] : "",
                rank > 0 ? axes[component % dimensions] : "");
  return suffix;
}

inline std::string component_name(std::string_view name, int rank, int component, int dimensions) {
  return std::string(name).append(component_suffix(rank, component, dimensions).view());
}

inline std::string scalar_name(const Symbol& symbol, int component, int dimensions) {
  return component_name(symbol.name.view(), symbol.rank, component, dimensions);
}

}  // namespace fluxlb::detail
