// A program of one's own: heat spreads from a pin in a plate whose ends are kept cold.
#include <cmath>
#include <iostream>

#include <fluxlb/fluxlb.hpp>
using namespace fluxlb;

struct Heat {
  static constexpr auto declare() {
    ConservationLaws<2> eqs("heat");
    auto Temp = eqs.state("Temp", dim::temperature, 1.0);
    auto alpha = eqs.parameter("alpha", dim::diffusivity, 0.01);
    eqs.add(dt(Temp) == div(alpha * grad(Temp)));
    eqs.reconstruct_gradients(Temp);
    return eqs.compile();
  }
};

int main(int argc, char** argv) {
  const Runtime runtime(argc, argv);

  Setup setup;
  setup.parameters["alpha"] = {0.5};
  setup.domain.size = {2, 1};
  setup.domain.cells = {48, 24};
  setup.initial["Temp"] = {0};
  setup.boundary["x_min"].held["Temp"] = {0};
  setup.boundary["x_max"].held["Temp"] = {0};
  Boundary hot;
  hot.held["Temp"] = {"tanh(10 * t)"};
  setup.solids.push_back({"pin", shapes::sphere({1, 0.5}, 0.2), hot});

  Simulation<Heat> simulation(setup);
  simulation.advance_to(0.5);
  write_checkpoint(simulation, "pin.h5");

  Solver resumed = restart<Heat>(setup, "pin.h5");
  resumed.advance_to(3);
  write_vtk(resumed, "pin.vti");
  write_png(resumed, "pin.png", {.field = "Temp"});
  std::cout << "Temp at (0.5, 0.5): " << probe(resumed, {0.5, 0.5})[0] << '\n';

  double balance = 0;
  for (const BoundaryFlux& boundary : resumed.boundary_fluxes()) {
    std::cout << "heat flow out through " << boundary.name << ": " << boundary.flux[0] << '\n';
    balance += boundary.flux[0];
  }
  return std::abs(balance) < 1e-4 ? 0 : 1;
}
