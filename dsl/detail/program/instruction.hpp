// Straight-line code for one cell.
#pragma once

#include <algorithm>
#include <cstdint>

#include <fluxlb/dsl/detail/graph/fixed_capacity.hpp>
#include <fluxlb/dsl/detail/graph/node.hpp>

namespace fluxlb::detail {

/// Where an instruction's value comes from, or goes to.
enum class Access : std::uint8_t {
  // Entry `first` of a table that the prologue fills.
  uniform,
  column,  // depends on x, but not on y or z
  row,     // the reverse
  cell,
  compute,   // op(a, b, c)
  load,      // scalar `first` in direction `second`
  rest,      // adds a to the rest population of scalar `first`
  exchange,  // adds a and b to those of scalar `first` that go down and up axis `second`
};

inline constexpr int tables = 4;

/// Operands number earlier instructions from 1; 0 is none.
struct Instruction {
  Access access = Access::compute;
  Op op = Op::constant;
  int first = 0;
  int second = 0;
  int a = 0;
  int b = 0;
  int c = 0;
};

/// Unless instruction `margin` is negative, a cell needs only those from `usual` to `first`, and
/// otherwise only those from there to `choices`. From there to `last` are selects between the
/// results of the two. They number from 1.
struct RareCode {
  int margin = 0;
  int usual = 1;
  int first = 1;
  int choices = 1;
  int last = 0;
};

struct Program {
  int scalars = 0;
  int dimensions = 0;
  FixedList<Instruction, 16384> code;
  RareCode rare;
  /// The first so many instructions give the exact solution's source and coefficients, from table
  /// entries of their own. Unless a run is manufactured, they are skipped and count as zero.
  int solution_code = 0;
  int solution_entries[tables]{};
  FixedList<Node, 4096> prologue;
  FixedList<int, 1024> hoisted[tables];  // nodes of the prologue, by Access
  int operations = 0;           // but for those two parts; a fused multiply-add counts as two
  bool holds_solution = false;  // the manufactured source is part of the code

  constexpr bool fits() const {
    return !code.overflowed && !prologue.overflowed &&
           std::ranges::none_of(hoisted, [](const auto& list) { return list.overflowed; });
  }
};

}  // namespace fluxlb::detail
