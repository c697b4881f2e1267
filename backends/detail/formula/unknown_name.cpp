#include <fluxlb/backends/detail/formula/unknown_name.hpp>

#include <algorithm>
#include <cctype>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace fluxlb::detail {
namespace {

/// In a shorter word, another letter makes another word.
constexpr std::size_t long_word = 5;

/// In lower case, and with one kind of separator.
std::string plain_spelling(std::string_view name) {
  std::string plain;
  for (const unsigned char c : name)
    plain += c == '-' || c == ' ' ? '_' : static_cast<char>(std::tolower(c));
  return plain;
}

/// A digit tells names apart, and so does a letter in front, or one that stands alone as an axis
/// does.
bool carries_meaning(const std::string& word, std::size_t k) {
  const bool starts_part = k == 0 || word[k - 1] == '_';
  const bool ends_part = k + 1 == word.size() || word[k + 1] == '_';
  return std::isdigit(static_cast<unsigned char>(word[k])) != 0 ||
         (starts_part && (k == 0 || ends_part));
}

bool is_slip_for(std::string_view name, std::string_view valid) {
  const std::string typed = plain_spelling(name);
  const std::string meant = plain_spelling(valid);
  if (typed == meant || typed.size() < 2) return typed.size() > 1 && typed == meant;
  const auto k = static_cast<std::size_t>(std::ranges::mismatch(typed, meant).in1 - typed.begin());
  const auto without = [k](std::string word) { return word.erase(k, 1); };
  const bool is_long = meant.size() >= long_word;
  if (typed.size() + 1 == meant.size())
    return typed == without(meant) && !carries_meaning(meant, k);
  if (typed.size() == meant.size() + 1) {
    const bool doubled = k > 0 && typed[k] == typed[k - 1];
    return without(typed) == meant && (doubled || (is_long && !carries_meaning(typed, k)));
  }
  if (typed.size() != meant.size()) return false;
  std::string swapped = typed;
  if (k + 1 < typed.size()) std::swap(swapped[k], swapped[k + 1]);
  if (swapped == meant) return typed.size() > 2;
  return is_long && without(typed) == without(meant) && !carries_meaning(meant, k);
}

}  // namespace

std::string unknown_name(std::string_view what, std::string_view name,
                         const std::vector<std::string>& valid) {
  const std::string opening = fmt::format("unknown {} '{}'", what, name.substr(0, 80));
  if (valid.empty()) return opening + "; there is none";
  const auto is_meant = [name](const std::string& each) { return is_slip_for(name, each); };
  if (std::ranges::count_if(valid, is_meant) == 1)
    return fmt::format("{}; did you mean '{}'?", opening, *std::ranges::find_if(valid, is_meant));
  return fmt::format("{}; the choices are {}", opening, fmt::join(valid, ", "));
}

}  // namespace fluxlb::detail
