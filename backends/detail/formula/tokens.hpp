// Cuts the text of a formula into numbers, names and signs.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fluxlb::detail {

/// A mistake in the text, before the formula and its key are added to the message.
struct FormulaMistake {
  std::string cause;
  int position = -1;
};

struct Token {
  enum class Kind { number, name, sign, end };

  Kind kind = Kind::end;
  std::string_view text;
  int position = 0;
  double number = 0;

  int end() const { return position + static_cast<int>(text.size()); }
};

/// The last is of the kind `end`. They point into `text`. Throws FormulaMistake.
std::vector<Token> tokens_of(std::string_view text);

/// Whether a formula has this name among its tokens. One that cannot be cut up has none.
bool mentions(std::string_view text, std::string_view name);

/// What to write instead, if `text` starts with a sign from a typeset page or with a number in
/// another notation. Otherwise it is empty.
std::string respelling(std::string_view text);

}  // namespace fluxlb::detail
