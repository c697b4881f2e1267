// Models that are built once, at run time, and problems on them.
#pragma once

#include <map>
#include <string>
#include <vector>

#include <fluxlb/backends/detail/time_step/choose_stepping.hpp>

namespace fluxlb::test {

using detail::Model;
using Parameters = std::map<std::string, std::vector<double>>;

const Model& scalar_model();             // Scalar<2>
const Model& gas_model(int dimensions);  // Gas<dimensions>
const Model& mhd_model(int dimensions);  // 2 or 3
/// In 1D, with constant matrices: flux (A q - D grad(q)) and source J q.
const Model& pair_model();
/// In 1D: an S-shaped flux, a speed that swings in time, and a potential that holds a coefficient.
const Model& odd_model();

/// On the periodic unit box.
detail::SteppingProblem problem_of(const Model& model, int cells, const Parameters& parameters,
                                   const std::vector<std::vector<double>>& states);

/// "key: cause" of the InputError that choosing a step throws, or "accepted".
std::string refusal(const detail::SteppingProblem& problem);

/// Of density 1 and sound speed 1, moving along x.
std::vector<double> gas_state(int dimensions, double mach);
std::vector<double> mhd_state(int dimensions, double mach);

}  // namespace fluxlb::test
