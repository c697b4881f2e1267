#include <fluxlb/apps/detail/support/host_formula.hpp>

#include <fluxlb/backends/detail/formula/parse_formula.hpp>

namespace fluxlb::detail {

HostFormula::HostFormula(const std::string& text, const Constants& constants,
                         const std::vector<std::string>& variables, const std::string& key) {
  Graph graph;
  std::map<std::string, Value> names;
  for (const auto& [name, number] : constants) names[name] = graph.constant(number);
  for (int k = 0; const std::string& name : variables) names[name] = graph.leaf(Op::input, k++);
  tape_ = Tape({parse_formula(graph, text, names, key)});
}

double HostFormula::operator()(std::span<const double> variables) const {
  return tape_.first([variables](const Node& leaf) { return variables[leaf.a]; }, scratch_);
}

}  // namespace fluxlb::detail
