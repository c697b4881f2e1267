// Tells an instability of the scheme from growth that the laws ask for, before it overflows. It
// grows faster than any power of the time and than the source allows, and it zigzags or is a spike.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <fluxlb/backends/detail/engine/health_check.hpp>
#include <fluxlb/backends/detail/observe/observables.hpp>

namespace fluxlb::detail {

/// Of one scalar, when its range had last doubled.
struct Growth {
  double range = 0;
  double time = 0;
  double unexplained = 0;  // doublings in a row
};

/// Brings `history` up to date, and says what is wrong if anything is. `source_growth` is a rate.
/// Data that vary in time may raise a spike at any pace. Collective.
std::optional<std::string> check_growth(const Subdomain& domain, Observables& observables,
                                        const Findings& findings, double source_growth,
                                        bool data_vary, std::vector<Growth>& history);

}  // namespace fluxlb::detail
