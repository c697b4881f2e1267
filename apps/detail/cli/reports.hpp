// The results of `verify`, `run`, `converge` and `bench`, as text and as JSON.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/cli/bench.hpp>
#include <fluxlb/apps/detail/converge/converge_case.hpp>
#include <fluxlb/apps/detail/run/run_case.hpp>
#include <fluxlb/apps/verify.hpp>

namespace fluxlb::detail {

std::string verification_text(const Model& model, const VerifyOptions& options,
                              const Verification& result);
std::string verification_json(const Model& model, const VerifyOptions& options,
                              const Verification& result);

/// What was chosen, before the run.
std::string start_text(const Solver& solver);
std::string end_text(const Solver& solver, const RunSummary& summary);
std::string run_json(const Solver& solver, const RunSummary& summary);

std::string convergence_text(const Model& model, const ConvergenceStudy& study);
std::string convergence_json(const Model& model, const ConvergenceStudy& study);

std::string bench_text(const Model& model, const BenchResult& result, int repeats);
std::string bench_json(const BenchResult& result);

struct FieldRelaxation {
  std::string name;
  double tau = 0;
  double tau_even = 0;
  double numerical_diffusivity = 0;
};

std::vector<FieldRelaxation> relaxation_by_field(const Solver& solver);

}  // namespace fluxlb::detail
