// Isothermal flow. It is nearly incompressible where the speed is well below c_s. Watching the
// velocity damps the eddies that the grid cannot resolve.
#pragma once

#include <fluxlb/fluxlb.hpp>

#include "closures.hpp"

namespace listings {

using namespace fluxlb;

template <int D>
constexpr auto isothermal_flow(std::string_view name, Geometry geometry = Geometry::cartesian) {
  ConservationLaws<D> eqs(name);
  eqs.geometry(geometry);
  eqs.unit_density();

  auto rho = eqs.state("rho", dim::density, 1.0);
  auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);

  auto mu = eqs.parameter("mu", dim::viscosity, 0.02);
  auto c_s = eqs.parameter("c_s", dim::velocity, 0.5);
  auto force = eqs.parameter("force", dim::force / dim::volume, {});
  auto gravity = eqs.parameter("gravity", dim::acceleration, {});

  auto u = eqs.quantity("u", rhou / rho);
  auto p = eqs.quantity("p", c_s * c_s * (rho - 1));
  eqs.quantity("kinetic_energy", 0.5 * rho * dot(u, u));
  eqs.quantity("vorticity", curl(u));
  auto sigma = closures::viscous_stress<D>(mu, u);

  eqs.add(dt(rho) + div(rhou) == 0,
          dt(rhou) + div(outer(rhou, u) + p * eye<D>() - sigma) == force + rho * gravity);
  eqs.reconstruct_gradients(u);
  eqs.require_positive(rho);
  eqs.watch(u, 3 * c_s);  // eddies need less damping than shocks
  eqs.boundary("wall", u == 0, no_flux(rho));

  if (geometry == Geometry::cartesian) {
    eqs.manufactured(rho == 1 + 0.1 * closures::wave(eqs, {0, 0, 0}),
                     u == 0.2 * closures::vector_wave(eqs));
  }
  return eqs.compile();
}

}  // namespace listings
