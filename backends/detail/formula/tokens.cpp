#include <fluxlb/backends/detail/formula/tokens.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include <fmt/format.h>

namespace fluxlb::detail {
namespace {

constexpr std::string_view decimal_digits = "0123456789";
constexpr std::string_view name_letters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";

/// Those of two characters come first.
constexpr auto formula_signs =
    std::to_array<std::string_view>({"**", "<=", ">=", "==", "!=", "&&", "||", "+", "-", "*", "/",
                                     "^", "<", ">", "?", ":", "(", ")", ","});

constexpr auto typeset_signs = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"\u2212", "-"},
    {"\u2013", "-"},
    {"\u2014", "-"},
    {"\u2010", "-"},
    {"\u2011", "-"},
    {"\u03C0", "pi"},
    {"\u00D7", "*"},
    {"\u00B7", "*"},
    {"\u22C5", "*"},
    {"\u00F7", "/"},
    {"\u00B2", "^2"},
    {"\u00B3", "^3"},
    {"\u2264", "<="},
    {"\u2265", ">="},
    {"\u2260", "!="},
    {"\u221A", "sqrt(...)"},
});

/// The start of `text`, as far as it consists of these characters.
std::string_view run_of(std::string_view characters, std::string_view text) {
  return text.substr(0, text.find_first_not_of(characters));
}

bool starts_with_digit(std::string_view text) { return !run_of(decimal_digits, text).empty(); }

/// Its text is empty if there is none.
Token number_at(std::string_view text) {
  Token token{Token::Kind::number, {}, 0, 0};
  if (!starts_with_digit(text.substr(text.starts_with('.') ? 1 : 0))) return token;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), token.number);
  token.text = text.substr(0, stop - text.data());
  const bool tiny = token.text.find('-') != std::string_view::npos;  // and then it is left at zero
  if (error != std::errc{} && !tiny) token.number = HUGE_VAL;
  return token;
}

std::string unknown_character(char c) {
  if (c == '=') return "a single '=' is no operator; to compare, write '=='";
  if (c == '"' || c == '\'') return "a stray quotation mark";
  if (c == ';') return "unexpected ';'; a comma parts arguments, and the decimal mark is a point";
  if (c == '&' || c == '|')
    return fmt::format("unexpected '{0}'; conditions are joined by '{0}{0}'", c);
  if (c < ' ' || c > '~') return "a character that is not ASCII";
  return fmt::format("unexpected '{}'", c);
}

Token token_at(std::string_view text, int position) {
  if (std::string advice = respelling(text); !advice.empty())
    throw FormulaMistake{std::move(advice), position};
  if (const Token token = number_at(text); !token.text.empty()) {
    if (std::isinf(token.number)) throw FormulaMistake{"this number is too large", position};
    return {token.kind, token.text, position, token.number};
  }
  if (const std::string_view name = run_of(name_letters, text); !name.empty())
    return {Token::Kind::name, name, position};
  for (const std::string_view sign : formula_signs) {
    if (text.starts_with(sign)) return {Token::Kind::sign, sign, position};
  }
  throw FormulaMistake{unknown_character(text[0]), position};
}

}  // namespace

std::string respelling(std::string_view text) {
  for (const auto& [typeset, plain] : typeset_signs) {
    if (text.starts_with(typeset))
      return fmt::format("'{}' is a typeset sign, not ASCII; write '{}'", typeset, plain);
  }
  const std::string_view number = number_at(text).text;
  const std::string_view rest = text.substr(number.size());
  const std::string_view name = run_of(name_letters, rest);
  if (number.empty() || name.empty()) return "";
  if (name[0] == 'd' || name[0] == 'D') {
    const std::string in_c = fmt::format("{}e{}", number, rest.substr(1));
    if (const std::string_view whole = number_at(in_c).text; whole.size() > number.size())
      return fmt::format("an exponent is written with 'e': {}", whole);
  }
  if (name == "e" || name == "E") return "the exponent of this number lacks its digits";
  return fmt::format("a product needs its '*': {} * {}", number, name.substr(0, 80));
}

std::vector<Token> tokens_of(std::string_view text) {
  std::vector<Token> tokens;
  for (int position = 0;; position = tokens.back().end()) {
    position += static_cast<int>(run_of(" \t\r\n", text.substr(position)).size());
    if (position == std::ssize(text)) break;
    tokens.push_back(token_at(text.substr(position), position));
  }
  tokens.push_back({Token::Kind::end, "", static_cast<int>(text.size())});
  return tokens;
}

bool mentions(std::string_view text, std::string_view name) {
  try {
    return std::ranges::count(tokens_of(text), name, &Token::text) > 0;
  } catch (const FormulaMistake&) {
    return false;
  }
}

}  // namespace fluxlb::detail
