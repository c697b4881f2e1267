// The numbers of a scheme that are chosen at run time, as labels of Op::setting.
#pragma once

#include <fluxlb/dsl/detail/model/model.hpp>
#include <fluxlb/dsl/scheme.hpp>

namespace fluxlb::detail {

namespace setting {
inline constexpr int step = 0;       // dt
inline constexpr int spacing = 1;    // dx
inline constexpr int corrected = 2;  // 1 if the scheme has the flux rate r, else 0
inline constexpr int c2 = 3;         // the lattice's squared speed of sound
inline constexpr int capturing = 4;  // the gain of the shock sensor
inline constexpr int epsilon = 5;    // the time in which a baseline's carried fields relax

inline constexpr int clock = 6;  // the time; only its earlier value is a setting
constexpr int tau(int field) { return 7 + field; }
constexpr int tau_even(int field) { return tau(max_scalars) + field; }
/// Populations are stored less their equilibrium at a reference state, which has these moments.
constexpr int state_shift(int scalar) { return tau_even(max_scalars) + scalar; }
constexpr int flux_shift(int scalar, int axis) {
  return state_shift(max_scalars) + 3 * scalar + axis;
}
inline constexpr int count = flux_shift(max_scalars, 0);
/// The value that a setting had until it last changed.
constexpr int earlier(int label) { return count + label; }
}  // namespace setting

/// `corrected` reads the rest population, whose weight 1 - d c^2 must therefore be positive.
constexpr double lattice_c2(Scheme scheme, int dimensions) {
  return scheme == Scheme::corrected && dimensions == 3 ? 0.25 : 1.0 / 3;
}

}  // namespace fluxlb::detail
