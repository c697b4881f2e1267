// Constitutive laws and smooth test fields that the systems share.
#pragma once

#include <array>

#include <fluxlb/fluxlb.hpp>

namespace closures {

using namespace fluxlb;

/// Of a Newtonian fluid without bulk viscosity.
template <int D>
constexpr auto viscous_stress(auto mu, auto u) {
  return mu * (grad(u) + transpose(grad(u)) - 2.0 / 3 * div(u) * eye<D>());
}

/// 2 S : S, with S the rate of strain. In a simple shear it is the square of the velocity's slope.
constexpr auto shear_rate_squared(auto u) {
  auto twice_strain = grad(u) + transpose(grad(u));
  return 0.5 * dot(twice_strain, twice_strain);
}

/// Carreau's viscosity, which is a power law of index `n` for rates well above 1 / `lambda`.
constexpr auto carreau(auto mu_0, auto mu_inf, auto lambda, auto n, auto rate_squared) {
  return mu_inf + (mu_0 - mu_inf) * pow(1 + lambda * lambda * rate_squared, (n - 1) / 2);
}

/// Smagorinsky's kinematic eddy viscosity.
constexpr auto smagorinsky(auto length, auto u) {
  return length * length * sqrt(shear_rate_squared(u));
}

/// That of Nicoud and Ducros, which vanishes in a simple shear, and so at a wall.
template <int D>
constexpr auto wale(auto length, auto u) {
  auto square = grad(u) * grad(u);
  auto deviator = 0.5 * (square + transpose(square)) - trace(square) / 3 * eye<D>();
  auto size = sqrt(dot(deviator, deviator));
  return length * length * pow(size, 3) / (pow(0.5 * shear_rate_squared(u), 2.5) + pow(size, 2.5));
}

/// Fourier's law.
constexpr auto heat_flux(auto conductivity, auto temperature) {
  return -conductivity * grad(temperature);
}

/// Of an ideal gas with total energy `E` per volume.
constexpr auto ideal_gas_pressure(auto gamma, auto rho, auto u, auto E) {
  return (gamma - 1) * (E - 0.5 * rho * dot(u, u));
}

/// Sutherland's law: viscosity at `Temp` over that at `Temp_ref`. It is 1 if `S` is 0.
constexpr auto sutherland(auto Temp, auto Temp_ref, auto S) {
  return where(S > 0, pow(Temp / Temp_ref, 1.5) * (Temp_ref + S) / (Temp + S), 1);
}

/// A smooth scalar of period 1 that travels along x, for manufactured solutions. Its factor along
/// each axis is a sine, or a cosine where `cosines` has a 1.
template <int D>
constexpr auto wave(ConservationLaws<D>& eqs, std::array<int, 3> cosines) {
  const auto phase = [&](int axis) { return 2 * pi * eqs.x()[axis] + cosines[axis] * pi / 2; };
  if constexpr (D == 1) {
    return sin(phase(0) - eqs.t());
  } else if constexpr (D == 2) {
    return sin(phase(0) - eqs.t()) * sin(phase(1));
  } else {
    return sin(phase(0) - eqs.t()) * sin(phase(1)) * sin(phase(2));
  }
}

/// The same for a vector, which has both divergence and curl.
template <int D>
constexpr auto vector_wave(ConservationLaws<D>& eqs) {
  if constexpr (D == 1) {
    return wave(eqs, {0});
  } else if constexpr (D == 2) {
    return vec(wave(eqs, {0, 1}), -0.5 * wave(eqs, {1, 0}));
  } else {
    return vec(wave(eqs, {0, 1, 1}), -0.5 * wave(eqs, {1, 0, 1}), 0.5 * wave(eqs, {1, 1, 0}));
  }
}

}  // namespace closures
