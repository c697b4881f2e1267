#include "models.hpp"

#include <array>
#include <stdexcept>

#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/backends/detail/time_step/choose_stepping.hpp>
#include <fluxlb/backends/errors.hpp>

#include "listings.hpp"

namespace fluxlb::test {
namespace {

template <int D>
struct Mhd {
  static Model declare() {
    ConservationLaws<D> eqs("mhd");
    auto rho = eqs.state("rho");
    auto rhou = eqs.vector("rhou");
    auto E = eqs.state("E");
    auto B = eqs.vector("B");
    auto gamma = eqs.parameter("gamma", 1.4);
    auto mu = eqs.parameter("mu", 0.005);
    auto K = eqs.parameter("K", 0.01);
    auto eta = eqs.parameter("eta", 0.005);
    auto u = eqs.quantity("u", rhou / rho);
    auto p = eqs.quantity("p", (gamma - 1) * (E - 0.5 * rho * dot(u, u) - 0.5 * dot(B, B)));
    auto Temp = eqs.quantity("Temp", p / rho);
    auto total = eqs.let(p + 0.5 * dot(B, B));
    auto tau = eqs.let(mu * (grad(u) + transpose(grad(u)) - 2.0 / 3 * div(u) * eye<D>()));
    auto heat = eqs.let(cross(eta * curl(B), B) - K * grad(Temp));
    eqs.add(dt(rho) + div(rhou) == 0);
    eqs.add(dt(rhou) + div(outer(rhou, u) + total * eye<D>() - outer(B, B) - tau) == -div(B) * B);
    eqs.add(dt(E) + div((E + total) * u - B * dot(u, B) - tau * u + heat) == -div(B) * dot(u, B));
    eqs.add(dt(B) + div(outer(B, u) - outer(u, B) - eta * grad(B)) == -div(B) * u);
    eqs.reconstruct_gradients(u, Temp, B);
    return eqs.compile();
  }
};

struct Pair {
  static Model declare() {
    ConservationLaws<1> eqs("pair");
    const auto entry = [&](const char* name) { return eqs.parameter(name, 0.0); };
    auto a = eqs.state("a");
    auto b = eqs.state("b");
    auto e = eqs.let(vec(1.0));
    const auto law = [&](Variable q, std::array<const char*, 6> names) {
      auto speed = eqs.let(entry(names[0]) * a + entry(names[1]) * b);
      auto diffusive = eqs.let(entry(names[2]) * grad(a) + entry(names[3]) * grad(b));
      eqs.add(dt(q) + div(speed * e - diffusive) == entry(names[4]) * a + entry(names[5]) * b);
    };
    law(a, {"A_aa", "A_ab", "D_aa", "D_ab", "J_aa", "J_ab"});
    law(b, {"A_ba", "A_bb", "D_ba", "D_bb", "J_ba", "J_bb"});
    eqs.reconstruct_gradients(a, b);
    return eqs.compile();
  }
};

struct Odd {
  static Model declare() {
    ConservationLaws<1> eqs("odd <50% & $_#>");
    auto s = eqs.state("s");
    auto front = eqs.parameter("front", 0.0);
    auto swing = eqs.parameter("swing", 0.0);
    auto kappa = eqs.parameter("kappa", 0.0);
    auto runaway = eqs.parameter("runaway", 0.0);
    auto capacity = eqs.field("capacity", 2.0);
    auto potential = eqs.quantity("potential", s / capacity);
    auto speed = front * s * s / (s * s + (1 - s) * (1 - s)) + swing * sin(eqs.t()) * s;
    eqs.add(dt(s) + div(vec(speed) - kappa * grad(potential)) == runaway * s * s);
    eqs.reconstruct_gradients(potential);
    return eqs.compile();
  }
};

template <class System>
const Model& built() {
  // Through a pointer that is no constant, so that the compiler does not try to evaluate it.
  static Model (*volatile declare)() = System::declare;
  static const Model model = declare();
  if (!model.error.empty()) throw std::logic_error(model.error.chars);
  return model;
}

}  // namespace

const Model& scalar_model() { return built<Scalar<2>>(); }
const Model& pair_model() { return built<Pair>(); }
const Model& odd_model() { return built<Odd>(); }
const Model& mhd_model(int dimensions) {
  return dimensions == 2 ? built<Mhd<2>>() : built<Mhd<3>>();
}
const Model& gas_model(int dimensions) {
  return dimensions == 1 ? built<Gas<1>>() : dimensions == 2 ? built<Gas<2>>() : built<Gas<3>>();
}

detail::SteppingProblem problem_of(const Model& model, int cells, const Parameters& parameters,
                                   const std::vector<std::vector<double>>& states) {
  detail::SteppingProblem problem;
  problem.declared = problem.model = &model;
  problem.parameters = detail::parameter_values(model, parameters);
  problem.grid.dimensions = model.dimensions;
  problem.grid.spacing = 1.0 / cells;
  for (int a = 0; a < model.dimensions; ++a) problem.grid.cells[a] = cells;
  const auto& defaults = model.coefficients.scalars;
  for (const auto& state : states) {
    problem.samples.push_back({{}, 0, state, {defaults.begin(), defaults.end()}});
  }
  return problem;
}

std::string refusal(const detail::SteppingProblem& problem) {
  try {
    detail::choose_stepping(problem);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::vector<double> gas_state(int dimensions, double mach) {
  std::vector<double> state(dimensions + 2);
  state[0] = 1;
  state[1] = mach;
  state.back() = 1 / (1.4 * 0.4) + 0.5 * mach * mach;
  return state;
}

std::vector<double> mhd_state(int dimensions, double mach) {
  std::vector<double> state = gas_state(dimensions, mach);
  for (int a = 0; a < dimensions; ++a) {
    const double b = 0.3 - 0.1 * a;
    state[dimensions + 1] += 0.5 * b * b;
    state.push_back(b);
  }
  return state;
}

}  // namespace fluxlb::test
