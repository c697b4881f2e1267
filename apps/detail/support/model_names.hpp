// The lists of names that cases and output draw from a model.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/support/host_formula.hpp>
#include <fluxlb/backends/detail/kernel/compiled_system.hpp>
#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/backends/solver.hpp>

namespace fluxlb::detail {

using Names = std::vector<std::string>;

template <class Entry, int Capacity>
Names symbol_names(const Symbols<Entry, Capacity>& list) {
  Names names;
  for (const Symbol& symbol : list.symbols) names.emplace_back(symbol.name.view());
  return names;
}

inline Names joined(Names first, const Names& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

inline Names fields_and_quantities(const Model& model) {
  return joined(symbol_names(model.fields), symbol_names(model.quantities));
}

/// What the public writers make of an empty list.
inline Names or_everything(const Solver& solver, Names names) {
  return names.empty() ? fields_and_quantities(*solver.system().model) : std::move(names);
}

/// The scalars behind the names, in the order in which the solver reads them.
inline Names components(const Solver& solver, const Names& names) {
  Names scalars;
  for (const std::string& name : names) scalars = joined(scalars, solver.components(name));
  return scalars;
}

/// The reference state, less the components that cannot be uniform around a radius of 0.
inline std::vector<double> uniform_state(const Model& model) {
  std::vector<double> state(model.fields.scalars.begin(), model.fields.scalars.end());
  for (const Symbol& field : model.fields.symbols) {
    for (int n = 0; n < field.size && field.rank == 1 && is_curved(model.geometry); ++n) {
      if (turning_indices(model.geometry, 1, n) == 1) state[field.first + n] = 0;
    }
  }
  return state;
}

/// Every scalar parameter, by the name that formulas use.
inline Constants parameter_constants(const Model& model, const Setup& setup) {
  return named_parameters(model, setup.parameters);
}

}  // namespace fluxlb::detail
