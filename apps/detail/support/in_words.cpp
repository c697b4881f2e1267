#include <fluxlb/apps/detail/support/in_words.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <span>

#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/backends/detail/storage/measures.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

std::vector<std::string> names_of(Scheme /*tag*/) {
  return {"corrected", "bgk", "tracking", "relaxed-flux"};
}
std::vector<std::string> names_of(Precision /*tag*/) { return {"double", "float"}; }

template <class Enum>
Enum named(const char* what, const std::string& name, const std::string& key) {
  const std::vector<std::string> names = names_of(Enum{});
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) throw InputError(key, unknown_name(what, name, names));
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

std::string in_words(Scheme scheme) { return names_of(scheme)[static_cast<int>(scheme)]; }
std::string in_words(Precision precision) {
  return names_of(precision)[static_cast<int>(precision)];
}

std::string in_words(const Grid& grid) {
  std::vector<std::string> widths;
  for (int a = 0; a < (grid.has_cubes() ? 1 : grid.dimensions); ++a) {
    const auto [least, largest] = width_range(grid, a);
    widths.push_back(grid.is_even(a) ? fmt::format("{:.10g}", least)
                                     : fmt::format("({:.4g} to {:.4g})", least, largest));
  }
  return fmt::format("{} cells of width {} from ({:.10g})",
                     fmt::join(std::span(grid.cells).first(grid.dimensions), " x "),
                     fmt::join(widths, " x "),
                     fmt::join(std::span(grid.origin).first(grid.dimensions), ", "));
}

Scheme scheme_named(const std::string& name, const std::string& key) {
  return named<Scheme>("scheme", name, key);
}
Precision precision_named(const std::string& name, const std::string& key) {
  return named<Precision>("precision", name, key);
}

double tidy_time(double time) {
  const std::string digits = fmt::format("{:.10g}", time);
  double rounded = time;
  std::from_chars(digits.data(), digits.data() + digits.size(), rounded);
  return std::abs(rounded - time) <= 1e-13 * time ? rounded : time;
}

}  // namespace fluxlb::detail
