// Telling when a run has stopped changing.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/backends/solver.hpp>

namespace fluxlb::detail {

class SteadyCheck {
 public:
  /// Takes the first look.
  SteadyCheck(const Solver& solver, const std::vector<std::string>& names);

  /// The largest change of a value since the last look, as a share of the largest magnitude that
  /// its field has had.
  double look();

 private:
  struct Field {
    std::string name;
    std::vector<double> sample;
    double magnitude = 0;
  };

  const Solver& solver_;
  std::vector<Field> fields_;
};

}  // namespace fluxlb::detail
