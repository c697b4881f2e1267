#include <fluxlb/dsl/detail/graph/evaluate.hpp>

#include <cmath>
#include <stdexcept>

#include <fluxlb/dsl/detail/graph/substitute.hpp>

namespace fluxlb::detail {

double evaluate(Op op, double a, double b, double c) {
  switch (op) {
    case Op::negate: return -a;
    case Op::reciprocal: return 1 / a;
    case Op::sqrt: return std::sqrt(a);
    case Op::exp: return std::exp(a);
    case Op::log: return std::log(a);
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::tanh: return std::tanh(a);
    case Op::atan: return std::atan(a);
    case Op::abs: return std::abs(a);
    case Op::floor: return std::floor(a);
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::pow: return std::pow(a, b);
    // Unlike the standard library's, these pass on a NaN in either operand.
    case Op::min: return b < a || std::isnan(b) ? b : a;
    case Op::max: return a < b || std::isnan(b) ? b : a;
    case Op::less: return a < b ? 1 : 0;
    case Op::select: return a != 0 ? b : c;
    default: throw std::logic_error("evaluate: a leaf or a pending derivative is no operation");
  }
}

std::vector<double> evaluate(const Values& xs, const LeafValues& leaf) { return Tape(xs)(leaf); }

Tape::Tape(const Values& xs) {
  Table slot;
  for (const Value x : nodes_under(xs)) {
    Node node = x.node();
    const int count = arity(node.op);
    if (count > 0) {
      node.a = slot[node.a];
      node.b = count > 1 ? slot[node.b] : node.a;
      node.c = count > 2 ? slot[node.c] : node.a;
    }
    slot[x.id] = static_cast<int>(nodes_.size());
    nodes_.push_back(node);
  }
  for (const Value x : xs) results_.push_back(slot[x.id]);
}

std::vector<double> Tape::operator()(const LeafValues& leaf) const {
  std::vector<double> values(nodes_.size());
  for (auto next = values.begin(); const Node& n : nodes_) {
    if (arity(n.op) > 0) {
      *next++ = evaluate(n.op, values[n.a], values[n.b], values[n.c]);
    } else {
      *next++ = n.op == Op::constant ? n.number : leaf(n);
    }
  }
  std::vector<double> results;
  results.reserve(results_.size());
  for (const int slot : results_) results.push_back(values[slot]);
  return results;
}

}  // namespace fluxlb::detail
