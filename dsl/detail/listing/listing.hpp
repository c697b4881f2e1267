// What a listing has stated so far. Its graph holds expressions as they were written, with their
// derivatives pending, since both the flux and the declared gradients are recognised by form.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/listing/form.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

struct Listing {
  Graph graph;
  /// Filled in as the listing goes, with nodes of `graph`.
  Model model;
  /// The first is a literal 0, which also stands in for any expression with a mistake.
  std::vector<Form> forms{Form{}};
  std::vector<int> equations;   // forms
  std::vector<int> continuous;  // forms
  /// By node of a quantity that has become a lagging field, that field's leaf.
  Table lagging;
  std::vector<Symbol> earlier_names;  // of the quantities, once some have become fields
  /// What is being read, for messages.
  SourceLine line;

  bool has_dimensions = false;
  bool unit_density = false;
  bool in_exact_solution = false;

  /// Of the laws' space, whatever the grid's.
  constexpr int dimensions() const { return model.components; }
  /// The number of scalars in a scalar, vector or tensor.
  constexpr int size(int rank) const { return rank == 0 ? 1 : dimensions() * size(rank - 1); }

  /// The components of a form that are scalars of their own.
  constexpr std::vector<int> components(const Form& form) const {
    std::vector<int> own;
    for (int n = 0; n < size(form.rank); ++n) {
      if (!form.symmetric || n / dimensions() <= n % dimensions()) own.push_back(n);
    }
    return own;
  }

  constexpr int transposed(int n) const {
    return n % dimensions() * dimensions() + n / dimensions();
  }
  /// In one dimension all ranks are alike.
  constexpr bool has_rank(const Form& form, int rank) const {
    return form.rank == rank || form.is_zero() || dimensions() == 1;
  }

  constexpr int store(const Form& form) {
    forms.push_back(form);
    return static_cast<int>(forms.size()) - 1;
  }

  constexpr bool failed() const { return !model.error.empty(); }
  /// Keeps the first mistake only: the later ones mostly follow from it.
  template <class... Parts>
  constexpr void fail(const Parts&... parts) {
    if (failed()) return;
    if (line.file != nullptr) {
      const std::string_view path = line.file;
      model.error.append(path.substr(path.rfind('/') + 1), ":", line.number, ": ");
    }
    model.error.append(parts...);
  }
};

}  // namespace fluxlb::detail
