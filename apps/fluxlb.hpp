// The one header that users include: the listing language, simulations, and their files.
#pragma once

#include <concepts>
#include <string>

#include <fluxlb/apps/case.hpp>
#include <fluxlb/apps/checkpoint.hpp>
#include <fluxlb/apps/detail/cli/solver_main.hpp>
#include <fluxlb/apps/output.hpp>
#include <fluxlb/apps/read_array.hpp>
#include <fluxlb/apps/shapes.hpp>
#include <fluxlb/apps/verify.hpp>
#include <fluxlb/backends/simulation.hpp>
#include <fluxlb/dsl/conservation_laws.hpp>

namespace fluxlb {

/// A whole solver for the listing `System::declare()`, with its command line.
template <class System>
detail::IfSound<System, int> main(int argc, char** argv) {
  return detail::solver_main(detail::compiled_system<System>(), argc, argv);
}

/// The set-up and the end time of a case file. Throws InputError with the file and the line.
template <class System>
Case load_case(const std::string& path) {
  detail::check_listing<System>();
  return detail::load_case(detail::model_of<System>, path);
}

/// Goes on from a checkpoint, on any number of ranks. Throws InputError if the file is damaged, or
/// is of another system, scheme, precision, grid or set of solids.
template <class System, std::floating_point Real = double>
Solver restart(const Setup& setup, const std::string& path) {
  constexpr Precision precision =
      std::same_as<Real, float> ? Precision::single_precision : Precision::double_precision;
  return detail::restart(detail::compiled<System, detail::baselines_wanted, Real>, precision, setup,
                         path);
}

/// The study behind the `verify` command.
template <class System>
Verification verify(const VerifyOptions& options = {}) {
  return detail::verify(detail::compiled_system<System>(), options);
}

}  // namespace fluxlb
