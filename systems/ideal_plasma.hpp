// Ideal magnetohydrodynamics, with the hyperbolic cleaning of Dedner et al. (2002): the field psi
// carries any divergence of B away at the speed c_h, and decays at the rate k_h.
#pragma once

#include <fluxlb/fluxlb.hpp>

#include "closures.hpp"

namespace listings {

using namespace fluxlb;

template <int D>
constexpr auto ideal_plasma(std::string_view name, Geometry geometry = Geometry::cartesian) {
  ConservationLaws<D> eqs(name);
  eqs.geometry(geometry);
  eqs.unit_density();  // densities are multiples of a reference, so B is a velocity

  auto rho = eqs.state("rho", dim::density, 1.0);
  auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
  auto E = eqs.state("E", dim::energy / dim::volume, 0.925);
  auto B = D == 2 ? eqs.vector("B", dim::velocity, {0.2, 0.1})
                  : eqs.vector("B", dim::velocity, {0.2, 0.1, 0});
  auto psi = eqs.state("psi", dim::velocity, 0.0);

  auto gamma = eqs.parameter("gamma", dim::one, 5.0 / 3);
  auto c_h = eqs.parameter("c_h", dim::velocity, 1.0);  // best near the fastest wave's
  auto k_h = eqs.parameter("k_h", dim::frequency, 10.0);
  auto force = eqs.parameter("force", dim::force / dim::volume, {});
  auto gravity = eqs.parameter("gravity", dim::acceleration, {});

  auto u = eqs.quantity("u", rhou / rho);
  auto magnetic = 0.5 * dot(B, B);
  auto p = eqs.quantity(
      "p", closures::ideal_gas_pressure(gamma, rho, u, E - magnetic - 0.5 * psi * psi));
  eqs.quantity("Temp", p / rho);
  eqs.quantity("current", curl(B));
  eqs.quantity("vorticity", curl(u));
  eqs.quantity("div_B", div(B));
  auto I = eye<D>();

  eqs.add(
      dt(rho) + div(rhou) == 0,
      dt(rhou) + div(outer(rhou, u) + (p + magnetic) * I - outer(B, B)) == force + rho * gravity,
      dt(E) + div((E + p + magnetic) * u - B * dot(u, B) + c_h * psi * B) ==
          dot(force, u) + dot(gravity, rhou),
      dt(B) + div(outer(B, u) - outer(u, B) + c_h * psi * I) == 0,
      dt(psi) + div(c_h * B) == -k_h * psi);
  eqs.positive(rho, p);
  eqs.axial(B, psi);
  eqs.auxiliary(psi);

  if constexpr (D == 2) {
    eqs.manufactured(rho == 1 + 0.1 * closures::wave(eqs, {0, 0, 0}),
                     u == 0.2 * closures::vector_wave(eqs),
                     p == 0.6 + 0.06 * closures::wave(eqs, {1, 1, 1}),
                     B == vec(0.2, 0.1) + 0.1 * closures::vector_wave(eqs),
                     psi == 0.05 * closures::wave(eqs, {1, 0, 0}));
  }
  return eqs.compile();
}

}  // namespace listings
