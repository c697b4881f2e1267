// A problem of one system, in one precision, for a user's own program to set up, step and read.
#pragma once

#include <concepts>

#include <fluxlb/backends/detail/kernel/compile_system.hpp>
#include <fluxlb/backends/runtime.hpp>
#include <fluxlb/backends/solver.hpp>

namespace fluxlb {

/// A `Solver` for the listing `System::declare()`. A `Runtime` must be alive.
template <class System, std::floating_point Real = double>
class Simulation : public Solver {
  static_assert(std::same_as<Real, double> || std::same_as<Real, float>,
                "fluxlb::Simulation: Real must be double or float");

 public:
  explicit Simulation(const Setup& setup) : Solver(kernels(), real_precision, setup) {}
  Simulation(const Setup& setup, const Snapshot& snapshot, const PopulationReader& reader)
      : Solver(kernels(), real_precision, setup, snapshot, reader) {}

 private:
  static constexpr Precision real_precision =
      std::same_as<Real, float> ? Precision::single_precision : Precision::double_precision;

  static const detail::CompiledSystem& kernels() {
    return detail::compiled<System, detail::baselines_wanted, Real>;
  }
};

}  // namespace fluxlb
