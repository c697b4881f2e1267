// Names, numbers and dimensions, as plain text or as LaTeX.
#pragma once

#include <string>
#include <string_view>

#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

enum class Notation { text, latex };

/// Any text, such that LaTeX prints it as it stands.
std::string escape_latex(std::string_view text);

/// A user's name. LaTeX gets Greek letters, and a subscript for what follows an underscore.
std::string print_name(std::string_view name, Notation notation);
/// One scalar of a symbol: "u_x".
std::string print_component(const Symbol& symbol, int component, int dimensions, Notation notation);

/// As a fraction if it is a simple one that has no short decimal form.
std::string print_number(double number, Notation notation);

/// Empty if the dimension is unstated.
std::string print_dimension(const Dimension& dimension, Notation notation);

}  // namespace fluxlb::detail
