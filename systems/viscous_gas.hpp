// A viscous, conducting ideal gas. Viscosity and conductivity are constant, or with a Sutherland
// temperature S > 0 follow his law from their values at Temp_ref.
#pragma once

#include <fluxlb/fluxlb.hpp>

#include "closures.hpp"

namespace listings {

using namespace fluxlb;

template <int D>
constexpr auto viscous_gas(std::string_view name, Geometry geometry = Geometry::cartesian) {
  ConservationLaws<D> eqs(name);
  eqs.geometry(geometry);

  auto rho = eqs.state("rho", dim::density, 1.0);
  auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
  auto E = eqs.state("E", dim::energy / dim::volume, 1.75);

  auto gamma = eqs.parameter("gamma", dim::one, 1.4);
  auto R = eqs.parameter("R", dim::energy / dim::mass / dim::temperature, 1.0);
  auto mu = eqs.parameter("mu", dim::viscosity, 0.01);
  auto K = eqs.parameter("K", dim::power / dim::length / dim::temperature, 0.01);
  auto S = eqs.parameter("S", dim::temperature, 0.0);
  auto Temp_ref = eqs.parameter("Temp_ref", dim::temperature, 0.7);
  auto force = eqs.parameter("force", dim::force / dim::volume, {});
  auto gravity = eqs.parameter("gravity", dim::acceleration, {});

  auto u = eqs.quantity("u", rhou / rho);
  auto p = eqs.quantity("p", closures::ideal_gas_pressure(gamma, rho, u, E));
  auto Temp = eqs.quantity("Temp", p / rho / R);
  eqs.quantity("vorticity", curl(u));

  auto transport = closures::sutherland(Temp, Temp_ref, S);
  auto sigma = closures::viscous_stress<D>(mu * transport, u);
  auto q = closures::heat_flux(K * transport, Temp);

  eqs.add(dt(rho) + div(rhou) == 0,
          dt(rhou) + div(outer(rhou, u) + p * eye<D>() - sigma) == force + rho * gravity,
          dt(E) + div((E + p) * u - sigma * u + q) == dot(force, u) + dot(gravity, rhou));
  eqs.reconstruct_gradients(u, Temp);
  eqs.positive(rho, p);
  eqs.boundary("wall", u == 0, no_flux(rho), no_flux(p));
  eqs.boundary("isothermal_wall", u == 0, no_flux(rho), Temp == Temp_ref);

  if (geometry == Geometry::cartesian) {
    eqs.manufactured(rho == 1 + 0.1 * closures::wave(eqs, {0, 0, 0}),
                     u == 0.2 * closures::vector_wave(eqs),
                     p == 0.7 + 0.07 * closures::wave(eqs, {1, 1, 1}));
  }
  return eqs.compile();
}

}  // namespace listings
