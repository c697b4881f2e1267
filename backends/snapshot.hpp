// What a solver hands out besides its fields.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include <fluxlb/backends/grid.hpp>
#include <fluxlb/backends/stepping.hpp>

namespace fluxlb {

/// What leaves the domain through one face or solid, per unit time.
struct BoundaryFlux {
  std::string name;
  std::vector<double> flux;  // by conserved scalar; that of momentum is the force on the boundary
};

/// With the populations, all that a run needs to go on bit for bit.
struct Snapshot {
  std::int64_t steps = 0;
  std::int64_t epoch_steps = 0;  // when the step last changed
  double epoch_time = 0;
  Stepping stepping;
  std::vector<double> shift;         // the reference state, then its flux
  std::vector<double> units;         // of scalars, parameters, coefficients, length and time
  std::vector<double> envelope;      // the fastest rates when the step was last chosen
  std::vector<double> parameters;    // by scalar; if empty, they are taken to be the set-up's
  std::vector<double> pacing{};      // when the run is next looked at; if empty, at once
  std::vector<double> far_fields{};  // what the faces that let waves out remember
  /// That of the checkpoint. Populations of an earlier format are converted to the present
  /// scheme's.
  int format = 5;
  std::vector<double> chosen{};  // the weights of the continuous quantities, and the lag
};

/// Fills `values` with the stored populations of a box, as `Solver::populations` gave them.
using PopulationReader = std::function<void(const Box& box, std::span<double> values)>;

}  // namespace fluxlb
