#include <fluxlb/dsl/detail/model/component_names.hpp>
#include <fluxlb/dsl/detail/print/notation.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace fluxlb::detail {
namespace {

std::string latex_word(std::string_view word) {
  constexpr std::string_view greek =
      " alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
      " upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega ";
  const bool one_word = word.find(' ') == std::string_view::npos;
  if (one_word && greek.find(fmt::format(" {} ", word)) != std::string_view::npos) {
    return fmt::format("\\{}", word);
  }
  const std::string escaped = escape_latex(word);
  if (escaped != word) return fmt::format("\\text{{{}}}", escaped);
  return word.size() == 1 ? escaped : fmt::format("\\mathit{{{}}}", word);
}

}  // namespace

std::string escape_latex(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    switch (letter) {
      case '\\': escaped += "\\textbackslash{}"; break;
      case '^': escaped += "\\textasciicircum{}"; break;
      case '~': escaped += "\\textasciitilde{}"; break;
      case '<': escaped += "\\textless{}"; break;
      case '>': escaped += "\\textgreater{}"; break;
      case '|': escaped += "\\textbar{}"; break;
      case '\n': escaped += ' '; break;
      default:
        if (std::string_view("#$%&_{}").find(letter) != std::string_view::npos) escaped += '\\';
        escaped += letter;
    }
  }
  return escaped;
}

std::string print_name(std::string_view name, Notation notation) {
  if (notation == Notation::text) return std::string(name);
  const std::size_t cut = name.find('_');
  if (cut == std::string_view::npos || cut == 0 || cut + 1 == name.size()) return latex_word(name);
  std::string subscript(name.substr(cut + 1));
  std::ranges::replace(subscript, '_', ',');
  return fmt::format("{}_{{{}}}", latex_word(name.substr(0, cut)), latex_word(subscript));
}

std::string print_component(const Symbol& symbol, int component, int dimensions,
                            Notation notation) {
  return print_name(scalar_name(symbol, component, dimensions), notation);
}

std::string print_number(double number, Notation notation) {
  const bool latex = notation == Notation::latex;
  const auto whole = [](double x) {
    return std::abs(x) < 1000 && std::abs(x - std::round(x)) < 1e-13 * std::abs(x);
  };
  for (const int denominator : {3, 6, 7, 9, 12}) {
    if (whole(4 * number) || !whole(denominator * number)) continue;
    const double numerator = std::round(denominator * std::abs(number));
    const char* sign = number < 0 ? "-" : "";
    return latex ? fmt::format("{}\\tfrac{{{}}}{{{}}}", sign, numerator, denominator)
                 : fmt::format("{}{}/{}", sign, numerator, denominator);
  }
  std::string digits = fmt::format("{:.12g}", number);
  const std::size_t e = digits.find('e');
  if (!latex || e == std::string::npos) return digits;
  return fmt::format("{} \\cdot 10^{{{}}}", digits.substr(0, e), std::stoi(digits.substr(e + 1)));
}

std::string print_dimension(const Dimension& dimension, Notation notation) {
  if (!dimension.stated) return "";
  constexpr std::array bases = {"mass", "length", "time", "temperature", "amount", "current"};
  const bool latex = notation == Notation::latex;
  std::vector<std::string> factors;
  for (std::size_t k = 0; k < bases.size(); ++k) {
    if (dimension.exponents[k] == 0) continue;
    factors.push_back(latex ? fmt::format("\\mathrm{{{}}}", bases[k]) : bases[k]);
    if (dimension.exponents[k] == 1) continue;
    const std::string exponent = print_number(dimension.exponents[k], Notation::text);
    factors.back() += latex ? "^{" + exponent + "}" : "^" + exponent;
  }
  return factors.empty() ? "1" : fmt::format("{}", fmt::join(factors, latex ? "\\," : " "));
}

}  // namespace fluxlb::detail
