// Finding a system's scalars by the names that users write.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <fluxlb/backends/detail/formula/unknown_name.hpp>
#include <fluxlb/dsl/detail/model/component_names.hpp>

namespace fluxlb::detail {

template <class Entry, int Capacity>
std::vector<std::string> scalar_names(const Symbols<Entry, Capacity>& list, int dimensions) {
  std::vector<std::string> names;
  for (const Symbol& symbol : list.symbols) {
    for (int k = 0; k < symbol.size; ++k) names.push_back(scalar_name(symbol, k, dimensions));
  }
  return names;
}

/// A named scalar of a graph that was started from the model's nodes.
struct Named {
  std::string name;
  Value value;
};

/// Where a name is looked for.
enum Among : unsigned { fields = 1, quantities = 2, coefficients = 4, parameters = 8 };

/// The scalars behind a symbol's or a component's name. Throws InputError at `key`.
std::vector<Named> find_scalars(Graph& graph, const Model& model, const std::string& name,
                                unsigned among, const std::string& key);

/// For a list that is too long, as one with decimal commas is.
inline constexpr const char* comma_advice = " (a comma parts values; the decimal mark is a point)";

/// Throws InputError at `key` unless as many values are given as are needed.
void require_count(const std::string& key, std::size_t needed, std::size_t given);

/// The defaults, overridden by `given`, scalar by scalar. Throws InputError.
std::vector<double> parameter_values(const Model& model,
                                     const std::map<std::string, std::vector<double>>& given);

/// The same by the name of each scalar.
std::map<std::string, double> named_parameters(
    const Model& model, const std::map<std::string, std::vector<double>>& given);

}  // namespace fluxlb::detail
