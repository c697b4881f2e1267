#include <fluxlb/apps/detail/support/host_formula.hpp>

#include <fluxlb/backends/detail/problem/parse_formula.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>

namespace fluxlb::detail {

HostFormula::HostFormula(const std::string& text, const Constants& constants,
                         const std::vector<std::string>& variables, const std::string& key) {
  Graph graph;
  std::map<std::string, Value> names;
  for (const auto& [name, number] : constants) names[name] = graph.constant(number);
  for (int k = 0; const std::string& name : variables) names[name] = graph.leaf(Op::input, k++);
  const Value result = parse_formula(graph, text, names, key);
  nodes_.assign(graph.nodes().begin(), graph.nodes().begin() + result.id + 1);
  for (const Node& node : nodes_) values_.push_back(node.number);
}

double HostFormula::operator()(std::span<const double> variables) const {
  for (std::size_t k = 0; k < nodes_.size(); ++k) {
    const Node& node = nodes_[k];
    if (node.op == Op::input) {
      values_[k] = variables[node.a];
    } else if (node.op != Op::constant) {
      values_[k] = evaluate(node.op, values_[node.a], values_[node.b], values_[node.c]);
    }
  }
  return values_.back();
}

}  // namespace fluxlb::detail
