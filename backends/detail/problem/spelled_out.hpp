// Parts of a set-up as text, which is the same only for those that mean the same.
#pragma once

#include <string>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/backends/setup.hpp>

namespace fluxlb::detail {

inline std::string spelled_out(const Formulas& formulas) {
  std::string text;
  for (const auto& [name, components] : formulas) {
    text += name;
    for (const Formula& formula : components) text += '`' + formula.text() + '`';
  }
  return text + ';';
}

inline std::string spelled_out(const Boundary& boundary) {
  return fmt::format("{};{}{}{};{} {};", boundary.type, spelled_out(boundary.held),
                     spelled_out(boundary.flux), fmt::join(boundary.no_flux, " "),
                     boundary.absorbing, boundary.averaging_time.value_or(0));
}

}  // namespace fluxlb::detail
