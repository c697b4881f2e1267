// muParser reads the text; its bytecode, which is in postfix order, is replayed on the graph.
#include <fluxlb/backends/detail/problem/parse_formula.hpp>

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numbers>
#include <vector>

#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/graph/algebra.hpp>

namespace fluxlb::detail {
namespace {

constexpr double pi = std::numbers::pi;

Value less(Value a, Value b) { return apply(Op::less, a, b); }
Value truth(Value a) { return select(a, a.graph->one(), a.graph->zero()); }
Value signum(Value a) { return less(a.graph->zero(), a) - less(a, a.graph->zero()); }
Value cosh_of(Value a) { return 0.5 * (apply(Op::exp, a) + apply(Op::exp, -a)); }
Value other_leg(Value a) { return apply(Op::sqrt, (1 - a) * (1 + a)); }

// Dividing by the larger coordinate keeps the derivative finite on both axes.
Value angle(Value y, Value x) {
  Graph& graph = *x.graph;
  const Value turn = select(less(y, graph.zero()), graph.constant(-pi), graph.constant(pi));
  const Value flat = apply(Op::atan, y / x) + less(x, graph.zero()) * turn;
  const Value steep = 0.5 * turn - apply(Op::atan, x / y);
  return select(less(apply(Op::abs, x), apply(Op::abs, y)), steep, select(x, flat, graph.zero()));
}

template <Op op>
Value unary(const Values& a) {
  return apply(op, a[0]);
}

template <Op op>
Value folded(const Values& a) {
  Value result = a[0];
  for (std::size_t k = 1; k < a.size(); ++k) result = apply(op, result, a[k]);
  return result;
}

struct Function {
  const char* name;
  int arguments;  // 0: any number
  Value (*lower)(const Values&);
};

constexpr auto functions = std::to_array<Function>({
    {"sin", 1, unary<Op::sin>},
    {"cos", 1, unary<Op::cos>},
    {"tan", 1, [](const Values& a) { return apply(Op::sin, a[0]) / apply(Op::cos, a[0]); }},
    {"asin", 1, [](const Values& a) { return angle(a[0], other_leg(a[0])); }},
    {"acos", 1, [](const Values& a) { return angle(other_leg(a[0]), a[0]); }},
    {"atan", 1, unary<Op::atan>},
    {"atan2", 2, [](const Values& a) { return angle(a[0], a[1]); }},
    {"sinh", 1, [](const Values& a) { return apply(Op::tanh, a[0]) * cosh_of(a[0]); }},
    {"cosh", 1, [](const Values& a) { return cosh_of(a[0]); }},
    {"tanh", 1, unary<Op::tanh>},
    {"exp", 1, unary<Op::exp>},
    {"log", 1, unary<Op::log>},
    {"log10", 1, [](const Values& a) { return std::numbers::log10e * apply(Op::log, a[0]); }},
    {"sqrt", 1, unary<Op::sqrt>},
    {"abs", 1, unary<Op::abs>},
    {"sign", 1, [](const Values& a) { return signum(a[0]); }},
    {"floor", 1, unary<Op::floor>},
    {"ceil", 1, [](const Values& a) { return -apply(Op::floor, -a[0]); }},
    {"min", 0, folded<Op::min>},
    {"max", 0, folded<Op::max>},
    {"pow", 2, folded<Op::pow>},
    {"where", 3, [](const Values& a) { return select(a[0], a[1], a[2]); }},
});

/// A mistake in the text, before the formula and its key are added to the message.
struct Mistake {
  std::string cause;
  int position = -1;
};

Value binary(mu::ECmdCode code, Value a, Value b) {
  switch (code) {
    case mu::cmADD: return a + b;
    case mu::cmSUB: return a - b;
    case mu::cmMUL: return a * b;
    case mu::cmDIV: return a / b;
    case mu::cmPOW: return power(a, b);
    case mu::cmLT: return less(a, b);
    case mu::cmGT: return less(b, a);
    case mu::cmLE: return 1 - less(b, a);
    case mu::cmGE: return 1 - less(a, b);
    case mu::cmNEQ: return less(a, b) + less(b, a);
    case mu::cmEQ: return 1 - less(a, b) - less(b, a);
    case mu::cmLAND: return truth(a) * truth(b);
    case mu::cmLOR: return select(a, a.graph->one(), truth(b));
    default: throw Mistake{"only numbers can be computed with; to compare, write '=='"};
  }
}

Value call(const mu::SToken& token, const Values& arguments) {
  const auto* function = static_cast<const Function*>(token.Fun.cb._pUserData);
  if (function == nullptr) return token.Fun.cb.call_fun<1>(1.0) * arguments[0];  // a sign
  if (function->arguments != 0 && function->arguments != std::ssize(arguments)) {
    throw Mistake{fmt::format("{} takes {} argument{}, not {}", function->name, function->arguments,
                              function->arguments == 1 ? "" : "s", arguments.size())};
  }
  return function->lower(arguments);
}

/// A variable's slot holds the index of its node.
Value replay(Graph& graph, const mu::ParserByteCode& code) {
  Values stack;
  const auto take = [&stack](int count) {
    const Values top(stack.end() - count, stack.end());
    stack.resize(stack.size() - count);
    return top;
  };
  for (const mu::SToken& token : std::span(code.GetBase(), code.GetSize())) {
    if (token.Cmd == mu::cmIF || token.Cmd == mu::cmELSE || token.Cmd == mu::cmEND) continue;
    if (token.Cmd == mu::cmVAL) {
      stack.push_back(graph.constant(token.Val.data2));
    } else if (token.Cmd == mu::cmVAR) {
      stack.push_back(graph[static_cast<int>(*token.Val.ptr)]);
    } else if (token.Cmd == mu::cmFUNC) {
      stack.push_back(call(token, take(std::abs(token.Fun.argc))));
    } else if (token.Cmd == mu::cmENDIF) {
      const Values top = take(3);
      stack.push_back(select(top[0], top[1], top[2]));
    } else {
      const Values top = take(2);
      stack.push_back(binary(token.Cmd, top[0], top[1]));
    }
  }
  if (stack.size() != 1) {
    throw Mistake{"a comma may only part a function's arguments; the decimal mark is a point"};
  }
  return stack[0];
}

bool is_name(const std::string& word) {
  const auto is_letter = [](char c) { return c == '_' || ((c | 32) >= 'a' && (c | 32) <= 'z'); };
  return !word.empty() && is_letter(word[0]) &&
         std::ranges::all_of(word, [&](char c) { return is_letter(c) || (c >= '0' && c <= '9'); });
}

/// Checks the limits, and respells what muParser would refuse. Every name keeps its position.
std::string tidied(std::string text) {
  if (std::ssize(text) > max_formula_length) {
    throw Mistake{fmt::format("a formula may have {} characters, and this one has {}",
                              max_formula_length, text.size())};
  }
  int depth = 0;
  for (int k = 0; k < std::ssize(text); ++k) {
    if (text[k] == '\n' || text[k] == '\r' || text[k] == '\t') text[k] = ' ';
    if (text[k] < ' ' || text[k] > '~') throw Mistake{"a character that is not ASCII", k};
    if (text[k] == '"') throw Mistake{"a stray quotation mark", k};
    if (text.compare(k, 2, "**") == 0) text.replace(k, 2, "^ ");
    if (text[k] == ')') --depth;
    if (text[k] != '(') continue;
    if (++depth > max_formula_nesting) {
      throw Mistake{fmt::format("brackets nest more than {} deep", max_formula_nesting), k};
    }
    for (int j = k; j > 0 && text[j - 1] == ' '; --j) std::swap(text[j - 1], text[j]);
  }
  if (text.find_first_not_of(' ') == std::string::npos) throw Mistake{"the formula is empty"};
  return text;
}

Mistake explained(const mu::ParserError& error, const std::map<std::string, Value>& variables) {
  std::string token = error.GetToken();
  token = token.substr(0, token.find(' '));
  switch (error.GetCode()) {
    case mu::ecUNEXPECTED_EOF: return {"the formula ends too soon"};
    case mu::ecMISSING_PARENS: return {"a ')' is missing"};
    case mu::ecMISSING_ELSE_CLAUSE: return {"a '?' lacks its ':'"};
    case mu::ecTOO_FEW_PARAMS: return {token + " lacks an argument"};
    default: break;
  }
  if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN || !is_name(token)) {
    return {token.empty() ? "a misplaced operator" : "unexpected '" + token + "'", error.GetPos()};
  }
  std::vector<std::string> valid{"pi"};
  for (const auto& [name, value] : variables) valid.push_back(name);
  for (const Function& function : functions) {
    if (token == function.name) return {token + " lacks its brackets", error.GetPos()};
    valid.emplace_back(function.name);
  }
  return {unknown_name("name", token, valid), error.GetPos()};
}

Value parse(Graph& graph, const std::string& text, const std::map<std::string, Value>& variables) {
  auto table = functions;  // muParser wants mutable pointers
  std::map<std::string, double> slots;
  try {
    mu::Parser parser;
    parser.EnableOptimizer(false);
    parser.ClearFun();
    parser.ClearConst();
    if (!variables.contains("pi")) parser.DefineConst("pi", pi);
    const mu::multfun_userdata_type placeholder = [](void*, const double*, int) { return 0.0; };
    for (Function& function : table)
      parser.DefineFunUserData(function.name, placeholder, &function);
    for (const auto& [name, value] : variables) {
      if (is_name(name)) parser.DefineVar(name, &(slots[name] = value.id));
    }
    parser.SetExpr(tidied(text));
    parser.Eval();                                                  // compiles
    for (auto& [name, slot] : slots) slot = variables.at(name).id;  // it may have assigned
    return replay(graph, parser.GetByteCode());
  } catch (const mu::ParserError& error) {
    throw explained(error, variables);
  }
}

}  // namespace

Value parse_formula(Graph& graph, const std::string& text,
                    const std::map<std::string, Value>& variables, const std::string& key) {
  try {
    return parse(graph, text, variables);
  } catch (const Mistake& mistake) {
    std::string shown = text.size() > 80 ? text.substr(0, 77) + "..." : text;
    std::ranges::replace_if(
        shown, [](unsigned char c) { return c < ' '; }, ' ');
    const int position = std::min(mistake.position + 1, static_cast<int>(text.size()));
    const std::string place = position > 0 ? fmt::format(", at character {}", position) : "";
    throw InputError(key, fmt::format("in \"{}\"{}: {}", shown, place, mistake.cause));
  }
}

}  // namespace fluxlb::detail
