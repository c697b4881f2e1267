// Looks ahead at what drives a problem: its boundary values, its coefficients, and the terms of its
// laws that depend on time. A state that has stopped changing is steady only if these have, too.
#pragma once

#include <optional>
#include <string>

#include <fluxlb/backends/detail/problem/problem.hpp>

namespace fluxlb::detail {

struct Change {
  std::string what;
  double time = 0;  // by which it has happened
};

struct Outlook {
  double now = 0;
  double end = 0;
  double step = 0;
  double tolerance = 0;  // as a share of the largest magnitude that a value has had
};

/// A change by more than the tolerance between now and the end, if one is found. It samples many
/// times at a few places, and a few times at many places; the same ones on every rank.
std::optional<Change> next_change(Problem& problem, const Outlook& outlook);

}  // namespace fluxlb::detail
