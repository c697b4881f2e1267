// An expression of a listing as a value: its shape, its dimension, a graph node for each of its
// scalars, and how the user wrote it.
#pragma once

#include <cstdint>
#include <string_view>

#include <fluxlb/dsl/dimension.hpp>

namespace fluxlb::detail {

enum class Function : std::uint8_t {
  number,
  symbol,
  // Written between two operands, from the loosest binding to the tightest.
  equal,
  logical_or,
  logical_and,
  less,
  less_equal,
  greater,
  greater_equal,
  plus,
  minus,
  times,
  divide,
  // Written before or after one.
  negate,
  logical_not,
  component,
  // Written as calls.
  pow,
  sqrt,
  exp,
  log,
  sin,
  cos,
  tanh,
  abs,
  min,
  max,
  where,
  eye,
  vec,
  dot,
  outer,
  cross,
  transpose,
  trace,
  grad,
  div,
  curl,
  dt,
  no_flux,
};

constexpr std::string_view name_of(Function function) {
  constexpr const char* names[] = {
      "",      "",      "==",        "||",    "&&",   "<",   "<=",    ">",    ">=",     "+",
      "-",     "*",     "/",         "-",     "!",    "[]",  "pow",   "sqrt", "exp",    "log",
      "sin",   "cos",   "tanh",      "abs",   "min",  "max", "where", "eye",  "vec",    "dot",
      "outer", "cross", "transpose", "trace", "grad", "div", "curl",  "dt",   "no_flux"};
  return names[static_cast<int>(function)];
}

/// Where a listing has called a function. Operators cannot tell.
struct SourceLine {
  const char* file = nullptr;
  int number = 0;

  /// As a default argument, it gives the caller's.
  static constexpr SourceLine here(const char* file = __builtin_FILE(),
                                   int number = __builtin_LINE()) {
    return {file, number};
  }
};

struct Form {
  Function function = Function::number;
  int operands[3]{-1, -1, -1};  // earlier forms of the listing; a quantity has its definition
  double number = 0;
  const char* name = nullptr;  // of a symbol

  int rank = 0;
  int nodes[27]{};  // a tensor's by rows; its flux and its gradient have rank 3
  Dimension dimension{};
  bool symmetric = false;  // a name that has no scalars below its diagonal
  SourceLine line{};       // of its own call, or of the first among its operands

  /// A literal 0 fits any shape and dimension.
  constexpr bool is_zero() const { return function == Function::number && number == 0; }
};

/// What an expression holds at its leaves: a declared form, a number, or the function of a call.
struct Term {
  Function function = Function::number;
  int form = 0;
  double number = 0;
  SourceLine line{};
};

}  // namespace fluxlb::detail
