#include <fluxlb/backends/detail/timing/solver_timer.hpp>

#include <fluxlb/backends/detail/engine/engine.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>

namespace fluxlb::detail {

int SolverTimer::operations_per_cell() const { return engine_.problem().kernel.operations; }

int SolverTimer::steps_per_pass() const { return engine_.steps_per_pass(); }

double SolverTimer::passes(int count, int depth) {
  return seconds_on_all_ranks([&] {
    for (int pass = 0; pass < count; ++pass) engine_.march(depth);
  });
}

double SolverTimer::health_check_per_step() const {
  return seconds_on_all_ranks([&] { engine_.glance(); }) / check_period;
}

// It writes only to slots that the next step's exchange overwrites.
double SolverTimer::halo_exchange() const {
  constexpr int repeats = 200;
  Halo halo(engine_.domain());
  const auto exchange = [&] {
    for (int repeat = 0; repeat < repeats; ++repeat) {
      for (int axis = 0; axis < 3; ++axis) halo.send(axis);
      halo.receive();
    }
  };
  return seconds_on_all_ranks(exchange) / repeats;
}

}  // namespace fluxlb::detail
