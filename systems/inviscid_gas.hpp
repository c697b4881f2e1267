// An inviscid ideal gas, with shocks.
#pragma once

#include <fluxlb/fluxlb.hpp>

#include "closures.hpp"

namespace listings {

using namespace fluxlb;

template <int D>
constexpr auto inviscid_gas(std::string_view name, Geometry geometry = Geometry::cartesian) {
  ConservationLaws<D> eqs(name);
  eqs.geometry(geometry);

  auto rho = eqs.state("rho", dim::density, 1.0);
  auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
  auto E = eqs.state("E", dim::energy / dim::volume, 1.75);

  auto gamma = eqs.parameter("gamma", dim::one, 1.4);
  auto force = eqs.parameter("force", dim::force / dim::volume, {});
  auto gravity = eqs.parameter("gravity", dim::acceleration, {});

  auto u = eqs.quantity("u", rhou / rho);
  auto p = eqs.quantity("p", closures::ideal_gas_pressure(gamma, rho, u, E));
  eqs.quantity("Temp", p / rho);
  if (eqs.axes() > 1) eqs.quantity("vorticity", curl(u));

  eqs.add(dt(rho) + div(rhou) == 0,
          dt(rhou) + div(outer(rhou, u) + p * eye<D>()) == force + rho * gravity,
          dt(E) + div((E + p) * u) == dot(force, u) + dot(gravity, rhou));
  eqs.positive(rho, p);
  if (eqs.axes() == 1) eqs.boundary("wall", u == 0, no_flux(rho), no_flux(E));

  if (geometry == Geometry::cartesian) {
    eqs.manufactured(rho == 1 + 0.1 * closures::wave(eqs, {0, 0, 0}),
                     u == 0.2 * closures::vector_wave(eqs),
                     p == 0.7 + 0.07 * closures::wave(eqs, {1, 1, 1}));
  }
  return eqs.compile();
}

}  // namespace listings
