#include <fluxlb/backends/detail/engine/first_undefined.hpp>

#include <cmath>
#include <map>

#include <fmt/format.h>

#include <fluxlb/dsl/detail/graph/substitute.hpp>

namespace fluxlb::detail {
namespace {

std::string in_words(Op op, double a, double b) {
  switch (op) {
    case Op::reciprocal: return "a division by zero";
    case Op::sqrt: return fmt::format("sqrt({:.4g})", a);
    case Op::log: return fmt::format("log({:.4g})", a);
    case Op::exp: return fmt::format("exp({:.4g})", a);
    case Op::pow: return fmt::format("pow({:.4g}, {:.4g})", a, b);
    default: return arity(op) == 0 ? "" : "an overflow";
  }
}

}  // namespace

std::string first_undefined(Value x, const LeafValues& leaf) {
  const Values nodes = nodes_under({x});
  std::map<int, double> values;
  for (std::size_t k = 0; const double value : evaluate(nodes, leaf)) values[nodes[k++].id] = value;
  if (std::isfinite(values[x.id])) return "";

  const auto operand = [&](Value of, int k) {
    return k < arity(of.node().op) ? values[of.operand(k).id] : 0.0;
  };
  for (;;) {
    // Of a choice, only the branch that was taken counts.
    int culprit = x.node().op != Op::select ? 0 : operand(x, 0) != 0 ? 1 : 2;
    while (culprit < 3 && std::isfinite(operand(x, culprit))) ++culprit;
    if (culprit == 3) return in_words(x.node().op, operand(x, 0), operand(x, 1));
    x = x.operand(culprit);
  }
}

}  // namespace fluxlb::detail
