// Recursive descent, from the loosest binding to the tightest:
//
//   choice     = either ["?" choice ":" choice]
//   either     = both {"||" both}
//   both       = comparison {"&&" comparison}
//   comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
//   sum        = product {("+" | "-") product}
//   product    = factor {("*" | "/") factor}
//   factor     = ("+" | "-") factor | atom [("^" | "**") factor]
//   atom       = number | name | name "(" choice {"," choice} ")" | "(" choice ")"
#include <fluxlb/backends/detail/formula/parse_formula.hpp>

#include <algorithm>
#include <numbers>
#include <vector>

#include <fmt/format.h>

#include <fluxlb/backends/detail/formula/functions.hpp>
#include <fluxlb/backends/detail/formula/tokens.hpp>
#include <fluxlb/backends/detail/formula/unknown_name.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/graph/algebra.hpp>

namespace fluxlb::detail {
namespace {

using Variables = std::map<std::string, Value>;

class FormulaParser {
 public:
  FormulaParser(Graph& graph, std::string_view text, const Variables& variables, const Grid* grid)
      : graph_(graph), variables_(variables), grid_(grid), tokens_(tokens_of(text)) {}

  Value formula() {
    if (next_->kind == Token::Kind::end) throw FormulaMistake{"the formula is empty"};
    const Value value = choice();
    if (next_->kind != Token::Kind::end) unexpected();
    return value;
  }

 private:
  bool take(std::string_view sign) {
    if (next_->text != sign) return false;
    ++next_;
    return true;
  }
  void expect(std::string_view sign, const char* otherwise) {
    if (next_->kind == Token::Kind::end) throw FormulaMistake{otherwise};
    if (!take(sign)) unexpected();
  }
  [[noreturn]] static void fail(const Token& token, std::string cause) {
    throw FormulaMistake{std::move(cause), token.position};
  }
  [[noreturn]] void unexpected() const {
    const Token& token = *next_;
    if (token.kind == Token::Kind::end) throw FormulaMistake{"the formula ends too soon"};
    if (token.text == ",")
      fail(token, "a comma may only part a function's arguments; the decimal mark is a point");
    const bool is_operand = token.kind != Token::Kind::sign || token.text == "(";
    fail(token, fmt::format("unexpected '{}'{}", token.text.substr(0, 80),
                            is_operand ? "; an operator, such as '*' or '&&', is missing" : ""));
  }

  Value truth(Value x) { return select(x, graph_.one(), graph_.zero()); }

  Value choice() {
    const Value condition = either();
    if (!take("?")) return condition;
    const Value yes = choice();
    expect(":", "a '?' lacks its ':'");
    return select(condition, yes, choice());
  }
  Value either() {
    Value value = both();
    while (take("||")) value = select(value, graph_.one(), truth(both()));
    return value;
  }
  Value both() {
    Value value = comparison();
    while (take("&&")) {
      const Value right = truth(comparison());
      value = truth(value) * right;
    }
    return value;
  }

  /// As in mathematics, a < b < c holds if both of its comparisons do.
  Value comparison() {
    constexpr std::string_view signs[] = {"<", "<=", ">", ">=", "==", "!="};
    const auto at_sign = [&] { return std::ranges::count(signs, next_->text) > 0; };
    Value left = sum();
    if (!at_sign()) return left;
    Value all = graph_.one();
    for (const Token* first = next_; at_sign();) {
      const Token& sign = *next_++;
      if (&sign != first && (sign.text[0] != first->text[0] || sign.text == "!=")) {
        fail(sign, fmt::format("'{}' after '{}' can be read in two ways; use brackets or '&&'",
                               sign.text, first->text));
      }
      const Value right = sum();
      all = all * compared(sign.text, left, right);
      left = right;
    }
    return all;
  }

  Value sum() {
    for (Value value = product();;) {
      if (take("+")) {
        value = value + product();
      } else if (take("-")) {
        value = value - product();
      } else {
        return value;
      }
    }
  }
  Value product() {
    for (Value value = factor();;) {
      if (take("*")) {
        value = value * factor();
      } else if (take("/")) {
        value = value / factor();
      } else {
        return value;
      }
    }
  }
  Value factor() {
    if (take("+")) return factor();
    if (take("-")) return -factor();
    const Value base = atom();
    return take("^") || take("**") ? power(base, factor()) : base;
  }

  Value atom() {
    const Token& token = *next_;
    if (token.text == "(") return in_brackets(nullptr)[0];
    if (token.kind != Token::Kind::number && token.kind != Token::Kind::name) unexpected();
    ++next_;
    if (token.kind == Token::Kind::number) return graph_.constant(token.number);
    const auto functions = formula_functions();
    const auto function = std::ranges::find(functions, token.text, &FormulaFunction::name);
    if (function != functions.end() && next_->text == "(") return result_of(*function, token);
    if (const auto known = variables_.find(std::string(token.text)); known != variables_.end())
      return known->second;
    if (token.text == "pi") return graph_.constant(std::numbers::pi);
    if (function != functions.end()) fail(token, fmt::format("{} lacks its brackets", token.text));
    fail(token, not_found(token.text));
  }

  std::string not_found(std::string_view name) const {
    for (const std::string_view word : {"true", "True", "TRUE", "false", "False", "FALSE"}) {
      if (name == word)
        return fmt::format("'{}' is no number; write 1 for true and 0 for false", name);
    }
    std::vector<std::string> valid;
    if (next_->text == "(") {
      for (const FormulaFunction& function : formula_functions()) valid.emplace_back(function.name);
      return unknown_name("function", name, valid);
    }
    for (const auto& [variable, value] : variables_) valid.push_back(variable);
    valid.emplace_back("pi");
    return unknown_name("name", name, valid);
  }

  /// One value; or several, if there is a list for the `commas` between them.
  Values in_brackets(std::vector<const Token*>* commas) {
    if (++depth_ > max_formula_nesting)
      fail(*next_, fmt::format("brackets nest more than {} deep", max_formula_nesting));
    ++next_;
    Values values{choice()};
    while (commas != nullptr && next_->text == ",") {
      commas->push_back(next_++);
      values.push_back(choice());
    }
    expect(")", "a ')' is missing");
    --depth_;
    return values;
  }

  Value result_of(const FormulaFunction& function, const Token& name) {
    const bool is_random = function.name == "random";
    if (next_[1].text == ")") {
      fail(name, is_random ? "random needs a seed, as in random(1)"
                           : fmt::format("{} lacks an argument", function.name));
    }
    std::vector<const Token*> commas;
    Values arguments = in_brackets(&commas);
    refuse_decimal_commas(function, commas);
    if (function.arguments != 0 && function.arguments != std::ssize(arguments)) {
      fail(name, fmt::format("{} takes {} argument{}, not {}", function.name, function.arguments,
                             function.arguments == 1 ? "" : "s", arguments.size()));
    }
    if (is_random && arguments.size() == 1) add_cell(arguments);
    return function.lower(arguments);
  }

  /// The cell's whole indices, which no round-off changes. A face counts to the cell above it.
  void add_cell(Values& arguments) const {
    for (int a = 0; grid_ != nullptr && a < grid_->dimensions; ++a) {
      const Value x = variables_.at({"xyz"[a]});
      arguments.push_back(apply(Op::floor, (x - grid_->origin[a]) / grid_->spacing + 1e-6));
    }
  }

  /// A comma with nothing but digits on both sides may part arguments, as in max(x-1,0). It is
  /// taken for a decimal comma where the call would be whole without it, and something else points
  /// to it.
  static void refuse_decimal_commas(const FormulaFunction& function,
                                    const std::vector<const Token*>& commas) {
    const auto is_tight = [](const Token* comma) {
      return comma[-1].end() == comma->position && comma->end() == comma[1].position;
    };
    const auto is_in_number = [&](const Token* comma) {
      return is_tight(comma) && comma[1].kind == Token::Kind::number &&
             comma[-1].text.find_first_not_of("0123456789") == std::string_view::npos &&
             comma[1].text.find('.') == std::string_view::npos;
    };
    const auto parts_arguments = [](const Token& token) {
      return token.text == "," || token.text == "(" || token.text == ")";
    };
    const auto suspects = std::ranges::count_if(commas, is_in_number);
    const bool takes_any = function.arguments == 0 && commas.size() > 1;
    const bool too_many = function.arguments != 0 && std::ssize(commas) >= function.arguments;
    for (const Token* comma : commas) {
      if (!is_in_number(comma)) continue;
      const bool leading_zero = comma[1].text.size() > 1 && comma[1].text[0] == '0';
      const bool two_numbers = (parts_arguments(comma[-2]) || comma[-2].text == "-") &&
                               parts_arguments(comma[2]) && suspects == 1 && comma[1].number != 0;
      const bool stands_out = two_numbers || !std::ranges::all_of(commas, is_tight);
      if (!leading_zero && !too_many && !(takes_any && stands_out)) continue;
      fail(*comma, fmt::format("the decimal mark is a point: write {0}.{1}, or '{0}, {1}' with a "
                               "space for two arguments",
                               comma[-1].text, comma[1].text));
    }
  }

  Graph& graph_;
  const Variables& variables_;
  const Grid* grid_;
  const std::vector<Token> tokens_;
  const Token* next_ = tokens_.data();
  int depth_ = 0;
};

}  // namespace

Value parse_formula(Graph& graph, const std::string& text, const Variables& variables,
                    const std::string& key, const Grid* grid) {
  try {
    if (std::ssize(text) > max_formula_length) {
      throw FormulaMistake{fmt::format("a formula may have {} characters, and this one has {}",
                                       max_formula_length, text.size())};
    }
    return FormulaParser(graph, text, variables, grid).formula();
  } catch (const FormulaMistake& mistake) {
    std::string shown = text.size() > 80 ? text.substr(0, 77) + "..." : text;
    std::ranges::replace_if(
        shown, [](unsigned char c) { return c < ' '; }, ' ');
    const std::string place =
        mistake.position >= 0 ? fmt::format(", at character {}", mistake.position + 1) : "";
    throw InputError(key, fmt::format("in \"{}\"{}: {}", shown, place, mistake.cause));
  }
}

}  // namespace fluxlb::detail
