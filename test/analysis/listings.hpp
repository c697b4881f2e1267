// The systems that the analysis is tried on.
#pragma once

#include <fluxlb/dsl/conservation_laws.hpp>

namespace fluxlb::test {

/// A scalar with every kind of source, all of them off by default.
template <int D>
struct Scalar {
  static constexpr auto declare() {
    ConservationLaws<D> eqs("scalar");
    auto c = eqs.state("c");
    auto v = eqs.parameter("v", {});
    auto kappa = eqs.parameter("D", 0.01);
    auto decay = eqs.parameter("decay", 0.0);
    auto k = eqs.parameter("k", 0.0);
    auto feed = eqs.parameter("feed", 0.0);
    eqs.add(dt(c) + div(v * c - kappa * grad(c)) == feed - decay * c + k * (c - c * c * c));
    eqs.reconstruct_gradients(c);
    return eqs.compile();
  }
};

/// An ideal gas that drags on a solid at rest.
template <int D>
struct Gas {
  static constexpr auto declare() {
    ConservationLaws<D> eqs("gas");
    auto rho = eqs.state("rho", dim::density);
    auto rhou = eqs.vector("rhou", dim::momentum / dim::volume);
    auto E = eqs.state("E", dim::pressure);
    auto gamma = eqs.parameter("gamma", dim::one, 1.4);
    auto mu = eqs.parameter("mu", dim::viscosity, 0.002);
    auto K = eqs.parameter("K", dim::viscosity, 0.002 * 3.5 / 0.72);
    auto drag = eqs.parameter("drag", dim::density / dim::time, 0.0);
    auto u = eqs.quantity("u", rhou / rho);
    auto p = eqs.quantity("p", (gamma - 1) * (E - 0.5 * rho * dot(u, u)));
    auto Temp = eqs.quantity("Temp", p / rho);
    auto sigma = mu * (grad(u) + transpose(grad(u)) - 2.0 / 3 * div(u) * eye<D>());
    eqs.add(dt(rho) + div(rhou) == 0,
            dt(rhou) + div(outer(rhou, u) + p * eye<D>() - sigma) == -drag * u,
            dt(E) + div((E + p) * u - sigma * u - K * grad(Temp)) == 0);
    eqs.reconstruct_gradients(u, Temp);
    eqs.require_positive(rho, p);
    return eqs.compile();
  }
};

}  // namespace fluxlb::test
