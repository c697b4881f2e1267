#include <fluxlb/backends/detail/problem/names.hpp>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

/// Levenshtein's distance, blind to case, in which swapping two neighbours counts once.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  const auto same = [](unsigned char a, unsigned char b) {
    return std::tolower(a) == std::tolower(b);
  };
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> last = row;
  for (std::size_t i = 1; i <= from.size(); ++i) {
    const std::vector<std::size_t> before_last = std::exchange(last, row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      row[j] = std::min(
          {last[j] + 1, row[j - 1] + 1, last[j - 1] + (same(from[i - 1], to[j - 1]) ? 0 : 1)});
      if (i > 1 && j > 1 && same(from[i - 1], to[j - 2]) && same(from[i - 2], to[j - 1])) {
        row[j] = std::min(row[j], before_last[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string unknown_name(std::string_view what, std::string_view name,
                         const std::vector<std::string>& valid) {
  const std::string opening = fmt::format("unknown {} '{}'", what, name.substr(0, 80));
  if (valid.empty()) return opening + "; there is none";
  const auto distance = [&](const std::string& each) {
    return edit_distance(name.substr(0, 80), each);
  };
  const std::string& nearest = *std::ranges::min_element(valid, {}, distance);
  if (2 * distance(nearest) <= std::max(name.size(), nearest.size())) {
    return fmt::format("{}; did you mean '{}'?", opening, nearest);
  }
  return fmt::format("{}; the choices are {}", opening, fmt::join(valid, ", "));
}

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
        const std::string own = scalar_name(symbol, k, model.dimensions);
        if (name == own || name == symbol.name.view())
          found.push_back({own, value_of(symbol.first + k)});
      }
    }
  };
  const auto leaf = [&](Op op) { return [&graph, op](int i) { return graph.leaf(op, i); }; };
  search(fields, "field", model.fields, leaf(Op::state));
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

void require_count(const std::string& key, std::size_t needed, std::size_t given) {
  if (given == needed) return;
  throw InputError(key,
                   fmt::format("needs {} value{}, not {}", needed, needed == 1 ? "" : "s", given));
}

}  // namespace fluxlb::detail
