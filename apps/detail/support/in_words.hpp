// How schemes, precisions, grids and times are written for users.
#pragma once

#include <string>

#include <fluxlb/backends/setup.hpp>

namespace fluxlb::detail {

std::string in_words(Scheme scheme);
std::string in_words(Precision precision);
/// "64 x 32 cells of width 0.01 from (0, 0)"
std::string in_words(const Grid& grid);

/// These throw InputError at `key`.
Scheme scheme_named(const std::string& name, const std::string& key);
Precision precision_named(const std::string& name, const std::string& key);

/// The short decimal that a time is meant to be, if there is one: 0.3 for 3 * 0.1.
double tidy_time(double time);

}  // namespace fluxlb::detail
