// Constitutive laws that the systems share.
#pragma once

#include <fluxlb/fluxlb.hpp>

namespace closures {

using namespace fluxlb;

/// Of a Newtonian fluid without bulk viscosity.
template <int D>
constexpr auto viscous_stress(auto mu, auto u) {
  return mu * (grad(u) + transpose(grad(u)) - 2.0 / 3 * div(u) * eye<D>());
}

/// Fourier's law.
constexpr auto heat_flux(auto conductivity, auto temperature) {
  return -conductivity * grad(temperature);
}

/// Of an ideal gas with total energy `E` per volume.
constexpr auto ideal_gas_pressure(auto gamma, auto rho, auto u, auto E) {
  return (gamma - 1) * (E - 0.5 * rho * dot(u, u));
}

}  // namespace closures
