#include <fluxlb/backends/detail/problem/names.hpp>

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {

std::vector<Named> find_scalars(Graph& graph, const Model& model, const std::string& name,
                                unsigned among, const std::string& key) {
  std::vector<Named> found;
  std::vector<std::string> valid;
  std::vector<std::string> kinds;
  const auto search = [&](Among kind, const char* what, const auto& list, const auto& value_of) {
    if ((among & kind) == 0) return;
    if (!list.symbols.empty() || among == kind) kinds.emplace_back(what);
    for (const Symbol& symbol : list.symbols) {
      valid.emplace_back(symbol.name.view());
      for (int k = 0; k < symbol.size; ++k) {
        const std::string own = scalar_name(symbol, k, model.components);
        if (name == own || name == symbol.name.view())
          found.push_back({own, value_of(symbol.first + k)});
      }
    }
  };
  const auto leaf = [&](Op op) { return [&graph, op](int i) { return graph.leaf(op, i); }; };
  search(fields, "field", model.fields, [&](int i) { return graph[model.meaning[i]]; });
  search(quantities, "quantity", model.quantities,
         [&](int i) { return graph[model.quantities.scalars[i]]; });
  search(coefficients, "coefficient", model.coefficients, leaf(Op::coefficient));
  search(parameters, "parameter", model.parameters, leaf(Op::parameter));
  if (!found.empty()) return found;

  const std::string cause = unknown_name(fmt::format("{}", fmt::join(kinds, " or ")), name, valid);
  if (key.empty()) throw InputError(cause);
  throw InputError(key, cause);
}

std::vector<double> parameter_values(const Model& model,
                                     const std::map<std::string, std::vector<double>>& given) {
  std::vector<double> values(model.parameters.scalars.begin(), model.parameters.scalars.end());
  Graph graph;
  // A vector sorts before its components, which therefore override it.
  for (const auto& [name, numbers] : given) {
    const std::string key = "parameters." + name;
    const std::vector<Named> scalars = find_scalars(graph, model, name, parameters, key);
    const bool zero = numbers == std::vector{0.0};
    if (!zero) require_count(key, scalars.size(), numbers.size());
    for (std::size_t k = 0; k < scalars.size(); ++k) {
      const double number = zero ? 0 : numbers[k];
      if (!std::isfinite(number))
        throw InputError(key, fmt::format("{} is not a finite number", number));
      values[scalars[k].value.node().a] = number;
    }
  }
  return values;
}

std::map<std::string, double> named_parameters(
    const Model& model, const std::map<std::string, std::vector<double>>& given) {
  const std::vector<double> values = parameter_values(model, given);
  std::map<std::string, double> named;
  for (int k = 0; const std::string& name : scalar_names(model.parameters, model.components))
    named[name] = values[k++];
  return named;
}

void require_count(const std::string& key, std::size_t needed, std::size_t given) {
  if (given == needed) return;
  throw InputError(key, fmt::format("needs {} value{}, not {}{}", needed, needed == 1 ? "" : "s",
                                    given, given > needed ? comma_advice : ""));
}

}  // namespace fluxlb::detail
