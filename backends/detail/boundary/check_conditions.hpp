// Conditions that could be carried out, but would not do what they say. All throw InputError.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/boundary/conditions.hpp>

namespace fluxlb::detail {

/// `held` are the scalars that the held values determine.
void check_conditions(Problem& problem, const Border& border, const Conditions& conditions,
                      const std::vector<int>& held);

/// Of the faces that solids cover wholly. `conditions` go with the borders.
void check_covered_faces(Problem& problem, const std::vector<Border>& borders,
                         const std::vector<Conditions>& conditions,
                         const std::vector<Links>& groups);

}  // namespace fluxlb::detail
