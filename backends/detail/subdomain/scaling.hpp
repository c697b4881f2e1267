// How stored numbers stand for populations: f = equilibrium at a reference state + unit * stored.
// The shift keeps small changes from being rounded away, and the units keep single precision in
// range whatever units the user works in.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/problem/problem.hpp>
#include <fluxlb/backends/detail/time_step/stepping_problem.hpp>
#include <fluxlb/dsl/detail/units/units.hpp>

namespace fluxlb::detail {

struct Scaling {
  std::vector<double> shift;  // Q by scalar, then J by scalar and axis
  Units units;

  /// From the states that a run starts with.
  static Scaling choose(Problem& problem, const std::vector<Sample>& samples,
                        const std::vector<double>& settings);
  /// From what `flat_units` gave, unless the listing has other parameters now. Throws InputError if
  /// that was for another system.
  static Scaling restore(const Problem& problem, const std::vector<double>& shift,
                         const std::vector<double>& flat_units);
  std::vector<double> flat_units() const;

  /// For a step `factor` times as long.
  void retime(const Problem& problem, double factor);
  void write_shifts(const Model& model, std::vector<double>& settings) const;
  /// What a kernel's value of a leaf is a multiple of.
  double unit_of(const Node& leaf) const;
};

}  // namespace fluxlb::detail
