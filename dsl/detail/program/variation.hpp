// How an expression varies over the grid, which decides how many cells can share its value.
#pragma once

#include <fluxlb/dsl/detail/graph/graph.hpp>

namespace fluxlb::detail {

enum class Variation : std::uint8_t {
  none,
  column,    // with x, but not with y or z
  row,       // the reverse
  position,  // with both
  contents,  // with what a cell holds
};

class Variations {
 public:
  constexpr Variation of(Value x) {
    if (x.is_uniform()) return Variation::none;
    if (x.uses(~(uniform_kinds | place_kinds))) return Variation::contents;
    const int axes = axes_of(x);
    return axes == 1 ? Variation::column : axes % 2 == 0 ? Variation::row : Variation::position;
  }

 private:
  /// Bit a is set if `x` varies along axis a.
  constexpr int axes_of(Value x) {
    const Node node = x.node();
    if (!x.uses(place_kinds)) return 0;
    if (arity(node.op) == 0) return 1 << node.a;
    if (axes_[x.id] == 0) {
      int axes = 0;
      for (int k = 0; k < arity(node.op); ++k) axes |= axes_of(x.operand(k));
      axes_[x.id] = axes;
    }
    return axes_[x.id];
  }

  Table axes_;
};

}  // namespace fluxlb::detail
