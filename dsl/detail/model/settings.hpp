// The numbers of a scheme that are chosen at run time, as labels of Op::setting.
#pragma once

#include <fluxlb/dsl/detail/model/model.hpp>
#include <fluxlb/dsl/scheme.hpp>

namespace fluxlb::detail {

namespace setting {
inline constexpr int step = 0;       // dt
inline constexpr int spacing = 1;    // dx
inline constexpr int corrected = 2;  // 1 if the scheme has the flux rate r, else 0
inline constexpr int c2 = 3;         // the mean of the weights
inline constexpr int capturing = 4;  // the gain of the shock sensor
inline constexpr int epsilon = 5;    // the time in which a baseline's carried fields relax

inline constexpr int clock = 6;  // the time; only its earlier value is a setting
constexpr int tau(int field) { return 7 + field; }
constexpr int tau_even(int field) { return tau(max_scalars) + field; }
/// In equilibrium, the two populations that move along an axis hold this share of a scalar.
constexpr int weight(int scalar, int axis) { return tau_even(max_scalars) + 3 * scalar + axis; }
/// Populations are stored less their equilibrium at a reference state, which has these moments.
constexpr int state_shift(int scalar) { return weight(max_scalars, 0) + scalar; }
constexpr int flux_shift(int scalar, int axis) {
  return state_shift(max_scalars) + 3 * scalar + axis;
}
inline constexpr int count = flux_shift(max_scalars, 0);
/// The value that a setting had until it last changed.
constexpr int earlier(int label) { return count + label; }
}  // namespace setting

/// In cubes, no axis is preferred: a scalar has one weight, and a vector one along each component's
/// own axis and one across. That also keeps the solve short. Gives the first weight of such a set.
constexpr int alike_in_cubes(const Model& model, int scalar, int axis) {
  const Symbol& field = model.fields.symbol_of(scalar);
  if (field.rank == 0) return setting::weight(scalar, 0);
  if (field.rank > 1) return setting::weight(scalar, axis);
  return setting::weight(scalar - field.first == axis ? field.first : field.first + 1, 0);
}

/// The plain weight. `corrected` reads the rest population, so 1 - d c^2 must be positive.
constexpr double lattice_c2(Scheme scheme, int dimensions) {
  return scheme == Scheme::corrected && dimensions == 3 ? 0.25 : 1.0 / 3;
}

}  // namespace fluxlb::detail
