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

/// Where a symbol's scalar stands among all components of its rank, a tensor's by rows.
constexpr int component_of(const Symbol& symbol, int scalar, int dimensions) {
  if (symbol.rank < 2 || symbol.size == dimensions * dimensions) return scalar;
  for (int row = 1; scalar >= row * dimensions; ++row) scalar += row;
  return scalar;
}

/// Whether a conserved scalar changes its sign across radius 0, where the image is the field turned
/// half way round.
constexpr bool is_odd_in_radius(const Model& model, int scalar) {
  const Symbol& field = model.fields.symbol_of(scalar);
  const int n = component_of(field, scalar - field.first, model.components);
  return turning_indices(model.geometry, field.rank, n) % 2 == 1;
}

inline std::string scalar_name(const Symbol& symbol, int scalar, int dimensions) {
  return component_name(symbol.name.view(), symbol.rank, component_of(symbol, scalar, dimensions),
                        dimensions);
}

}  // namespace fluxlb::detail
