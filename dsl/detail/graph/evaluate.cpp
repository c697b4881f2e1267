#include <fluxlb/dsl/detail/graph/evaluate.hpp>

#include <stdexcept>

#include <fluxlb/dsl/detail/graph/operations.hpp>

namespace fluxlb::detail {
namespace {

struct NodeOperation {
  const Node& node;
  const double* values;
  double& result;

  template <Op op>
  void run() const {
    result = compute<op>(values[node.a], values[node.b], values[node.c]);
  }
};

}  // namespace

void Tape::run(const LeafValues& leaf, std::vector<double>& values) const {
  values.resize(code_.nodes.size());
  for (auto next = values.begin(); const Node& node : code_.nodes) {
    double& value = *next++;
    if (arity(node.op) == 0) {
      value = node.op == Op::constant ? node.number : leaf(node);
    } else if (!dispatch(node.op, NodeOperation{node, values.data(), value})) {
      throw std::logic_error("Tape: a derivative has not been carried out");
    }
  }
}

std::vector<double> Tape::operator()(const LeafValues& leaf) const {
  std::vector<double> values;
  run(leaf, values);
  std::vector<double> results;
  results.reserve(code_.roots.size());
  for (const int root : code_.roots) results.push_back(values[root]);
  return results;
}

double Tape::first(const LeafValues& leaf, std::vector<double>& scratch) const {
  run(leaf, scratch);
  return scratch[code_.roots[0]];
}

}  // namespace fluxlb::detail
