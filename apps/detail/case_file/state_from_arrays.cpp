#include <fluxlb/apps/detail/case_file/state_from_arrays.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/dsl/detail/graph/derivative.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>

namespace fluxlb::detail {
namespace {

using Row = std::vector<double>;

double norm(const Row& row) {
  return std::sqrt(std::inner_product(row.begin(), row.end(), row.begin(), 0.0));
}

/// Gram-Schmidt: adds the row to an orthonormal basis, unless it lies in its span.
bool extends(std::vector<Row>& basis, Row row) {
  const double before = norm(row);
  for (const Row& known : basis) {
    const double overlap = std::inner_product(row.begin(), row.end(), known.begin(), 0.0);
    for (std::size_t k = 0; k < row.size(); ++k) row[k] -= overlap * known[k];
  }
  const double after = norm(row);
  if (!(after > 1e-10 * before)) return false;
  for (double& entry : row) entry /= after;
  basis.push_back(row);
  return true;
}

/// Near the reference state, but with none of its zeros.
double generic_value(const Model& model, const Node& leaf) {
  if (leaf.op == Op::parameter) return model.parameters.scalars[leaf.a];
  if (leaf.op == Op::coefficient) return model.coefficients.scalars[leaf.a];
  const double reference = leaf.op == Op::state ? model.fields.scalars[leaf.a] : 0;
  return reference != 0 ? reference : 0.01 * (1 + leaf.a);
}

}  // namespace

Names fixing_names(const Model& model, const Names& available) {
  Graph graph(model.nodes.view());
  const Values state = leaves(graph, Op::state, model.scalars());
  std::vector<Row> basis;
  Names chosen;
  for (const std::string& name : fields_and_quantities(model)) {
    if (std::ranges::count(available, name) == 0) continue;
    std::vector<Row> wider = basis;
    const auto is_new = [&](const Named& scalar) {
      const auto at_leaf = [&model](const Node& leaf) { return generic_value(model, leaf); };
      return !scalar.value.uses(gradient_kinds) &&
             extends(wider, evaluate(jacobian({scalar.value}, state)[0], at_leaf));
    };
    if (!std::ranges::all_of(find_scalars(graph, model, name, fields | quantities, ""), is_new))
      continue;
    basis = wider;
    chosen.push_back(name);
  }
  return basis.size() == state.size() ? chosen : Names{};
}

}  // namespace fluxlb::detail
