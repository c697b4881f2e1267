// The nodes of an expression graph: what they can be, and what they depend on.
#pragma once

#include <cstdint>

namespace fluxlb::detail {

enum class Op : std::uint8_t {
  // Leaves. `a` and `b` are labels, not operands.
  constant,
  parameter,  // scalar a of the parameters
  setting,    // number a of the scheme: see settings.hpp
  time,
  position,        // along axis a, of the cell that is b cells further on
  width,           // likewise; it belongs to a scheme, and has no derivative
  coefficient,     // scalar a of the coefficient fields, differentiated as b says: see raised()
  forcing,         // the manufactured source of scalar a
  state,           // conserved scalar a
  gradient,        // of reconstructed scalar a along axis b, through the continuous scalars alone
  state_gradient,  // of continuous scalar a along axis b: see continuous.hpp
  closure,         // factor a of a flux that is not linear in the gradients: see closures.hpp
  population,      // of conserved scalar a in direction b
  input,           // anything else that differs from cell to cell
  // One operand.
  negate,
  reciprocal,
  sqrt,
  exp,
  log,
  sin,
  cos,
  tanh,
  erf,
  atan,
  abs,
  floor,
  partial,     // along axis b, not yet carried out; in listings only
  divergence,  // the same, as one term of a div
  rate,        // the same, in time
  // Two operands.
  add,
  subtract,
  multiply,
  pow,
  min,
  max,
  quick_min,  // these two may drop a NaN: see operations.hpp
  quick_max,
  less,  // 1 or 0
  hash,  // a number in [0, 1) that looks random
  // Three operands.
  select,  // a != 0 ? b : c
};

constexpr int arity(Op op) {
  return op < Op::negate ? 0 : op < Op::add ? 1 : op < Op::select ? 2 : 3;
}

/// Whether it calls into libm, at the cost of dozens of other operations.
constexpr bool is_costly(Op op) { return (op >= Op::exp && op <= Op::atan) || op == Op::pow; }

/// A set of kinds of leaf.
using Kinds = unsigned;

template <class... Ops>
constexpr Kinds kinds(Ops... ops) {
  return ((1U << static_cast<unsigned>(ops)) | ...);
}

inline constexpr Kinds any_kind = ~0U;
/// What is the same in every cell.
inline constexpr Kinds uniform_kinds = kinds(Op::parameter, Op::setting, Op::time);
/// What depends on the cell, but not on what it holds.
inline constexpr Kinds place_kinds = kinds(Op::position, Op::width);
inline constexpr Kinds gradient_kinds = kinds(Op::gradient, Op::state_gradient);
inline constexpr Kinds pending_kinds = kinds(Op::partial, Op::divergence, Op::rate);

/// Time counts as a fourth axis.
inline constexpr int time_axis = 3;

/// A coefficient's derivative is labelled by its order along each axis, two bits apiece.
constexpr int raised(int label, int axis) { return label + (1 << (2 * axis)); }
constexpr int order_along(int label, int axis) { return (label >> (2 * axis)) & 3; }

/// Operands are indices of earlier nodes.
struct Node {
  Op op = Op::constant;
  int a = 0;
  int b = 0;
  int c = 0;
  double number = 0;
  Kinds uses = 0;

  friend constexpr bool operator==(const Node&, const Node&) = default;
};

}  // namespace fluxlb::detail
