// Sets the populations from initial data. Slopes come from finite differences, tile by tile, so
// that data from a formula and from a file are treated alike and no second copy of the grid is
// held.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

/// `state` gives the declared scalars, and `ranges` how far the W of each varies: a step in the
/// data of a good part of that is a jump, which has no slope.
void initialize(const Subdomain& domain, const Values& state, const std::vector<double>& ranges);

/// The same with all slopes taken as zero, which is much quicker.
void initialize_flat(const Subdomain& domain, const Values& state);

}  // namespace fluxlb::detail
