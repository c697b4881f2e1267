// Initial data and coefficient fields from files.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/backends/setup.hpp>

namespace fluxlb {

/// A formula for each component of the array `name` in a solver's VTK file or checkpoint, which
/// must cover the domain, or in an HDF5 file, where it must have the domain's shape with x last.
/// The file is read piece by piece when the formulas are sampled. Throws InputError.
std::vector<Formula> read_array(const std::string& path, const std::string& name,
                                const Domain& domain, Geometry geometry = Geometry::cartesian);

}  // namespace fluxlb
