// Physical dimensions, as powers of the base dimensions.
#pragma once

#include <array>

namespace fluxlb {

/// A default-constructed dimension is unstated: it fits any other.
struct Dimension {
  /// Of mass, length, time, temperature, amount and current. Fractions are allowed.
  std::array<double, 6> exponents{};
  bool stated = false;
};

constexpr Dimension pow(Dimension base, double exponent) {
  for (double& each : base.exponents) each *= exponent;
  return base;
}
constexpr Dimension sqrt(const Dimension& square) { return pow(square, 0.5); }

constexpr Dimension operator*(Dimension left, const Dimension& right) {
  int i = 0;
  for (const double each : right.exponents) left.exponents[i++] += each;
  left.stated = left.stated && right.stated;
  return left;
}
constexpr Dimension operator/(const Dimension& left, const Dimension& right) {
  return left * pow(right, -1);
}

namespace dim {
inline constexpr Dimension one{{}, true};
inline constexpr Dimension mass{{1}, true};
inline constexpr Dimension length{{0, 1}, true};
inline constexpr Dimension time{{0, 0, 1}, true};
inline constexpr Dimension temperature{{0, 0, 0, 1}, true};
inline constexpr Dimension amount{{0, 0, 0, 0, 1}, true};
inline constexpr Dimension current{{0, 0, 0, 0, 0, 1}, true};

inline constexpr Dimension area = length * length;
inline constexpr Dimension volume = area * length;
inline constexpr Dimension frequency = one / time;
inline constexpr Dimension velocity = length / time;
inline constexpr Dimension acceleration = velocity / time;
inline constexpr Dimension diffusivity = area / time;
inline constexpr Dimension density = mass / volume;
inline constexpr Dimension momentum = mass * velocity;
inline constexpr Dimension force = mass * acceleration;
inline constexpr Dimension energy = force * length;
inline constexpr Dimension power = energy / time;
inline constexpr Dimension pressure = force / area;
inline constexpr Dimension viscosity = pressure * time;
}  // namespace dim

}  // namespace fluxlb
