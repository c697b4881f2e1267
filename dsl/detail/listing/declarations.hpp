// The names that a listing declares: fields, parameters, coefficients and quantities.
#pragma once

#include <initializer_list>
#include <string_view>

#include <fluxlb/dsl/detail/graph/substitute.hpp>
#include <fluxlb/dsl/detail/listing/messages.hpp>

namespace fluxlb::detail {

constexpr bool is_identifier(std::string_view name) {
  bool valid = !name.empty() && name.size() <= max_name_length && name[0] > '9';
  for (const char c : name) {
    valid = valid && (c == '_' || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') ||
                      (c >= 'A' && c <= 'Z'));
  }
  return valid;
}

constexpr void require_identifier(Listing& listing, std::string_view name) {
  if (is_identifier(name)) return;
  listing.fail("`", name, "` is not a valid name: use up to ", max_name_length,
               " ASCII letters, digits and underscores, and start with no digit");
}

/// Whether `name` is `owner` or one of its components, such as u_x.
constexpr bool belongs_to(const Listing& listing, std::string_view name, std::string_view owner,
                          int rank) {
  if (!name.starts_with(owner)) return false;
  bool found = name == owner;
  for (int i = 0; i < listing.size(rank); ++i) {
    found = found || spell_component(owner, rank, i, listing.dimensions()).view() == name;
  }
  return found;
}

/// Case files use all names side by side, and in formulas.
constexpr void require_new_name(Listing& listing, std::string_view name, int rank) {
  require_identifier(listing, name);
  for (const std::string_view reserved : {"x", "y", "z", "t", "pi"}) {
    if (name == reserved)
      listing.fail("the name `", name, "` is reserved, as are x, y, z, t and pi; choose another");
  }
  const Model& model = listing.model;
  for (const auto* symbols : {&model.fields.symbols, &model.parameters.symbols,
                              &model.coefficients.symbols, &model.quantities.symbols}) {
    for (const Symbol& old : *symbols) {
      if (name.empty() || old.name.chars[0] != name[0]) continue;
      if (name == old.name.view())
        listing.fail("the name `", name, "` is declared twice; rename one");
      if (belongs_to(listing, name, old.name.view(), old.rank) ||
          belongs_to(listing, old.name.view(), name, rank)) {
        listing.fail("the names `", old.name, "` and `", name,
                     "` clash: one is a component of the other; rename one");
      }
    }
  }
}

/// Enters a symbol whose scalars the caller is about to append, and returns its stored name.
template <class Entry, int Capacity>
constexpr const char* add_symbol(Listing& listing, Symbols<Entry, Capacity>& table,
                                 std::string_view kind, std::string_view name, const Form& form) {
  const int first = table.scalars.size();
  const int size = static_cast<int>(listing.components(form).size());
  const int most = kind == "parameters" ? 2 * max_scalars : Capacity;
  if (table.symbols.size() == max_scalars || first + size > most) {
    listing.fail("too many ", kind, " at `", name, "`: the limit is ", max_scalars, " names and ",
                 most, " scalars");
    return "";
  }
  const Dimension dimension = listing.has_dimensions ? form.dimension : Dimension{};
  table.symbols.push_back({Name(name), dimension, form.rank, first, size});
  return table.symbols[table.symbols.size() - 1].name.chars;
}

/// Declares leaves of the graph, and returns their form. A vector or a tensor without values is
/// zero.
template <int Capacity>
constexpr int declare_leaves(Listing& listing, Symbols<double, Capacity>& table, Op op,
                             std::string_view name, const Dimension& dimension, int rank,
                             std::initializer_list<double> values, bool symmetric = false) {
  Form form{
      .function = Function::symbol, .rank = rank, .dimension = dimension, .symmetric = symmetric};
  const std::vector<int> components = listing.components(form);
  const int size = static_cast<int>(components.size());
  const int given = static_cast<int>(values.size());
  require_new_name(listing, name, rank);
  if (given != 0 && given != size) {
    listing.fail("the ", spell_rank(rank).substr(2), " `", name, "` has ", given,
                 " values, but needs ", size, " in ", listing.dimensions(), "D");
  }
  listing.has_dimensions = listing.has_dimensions || dimension.stated;
  const char* kind = op == Op::state       ? "conserved fields"
                     : op == Op::parameter ? "parameters"
                                           : "coefficient fields";
  form.name = add_symbol(listing, table, kind, name, form);
  for (int i = 0; i < size; ++i) {
    form.nodes[components[i]] = listing.graph.leaf(op, table.scalars.size()).id;
    if (symmetric) form.nodes[listing.transposed(components[i])] = form.nodes[components[i]];
    table.scalars.push_back(i < given ? values.begin()[i] : 0.0);
  }
  return listing.store(form);
}

/// A tensor that a symmetric field makes symmetric can stand in for that field.
constexpr bool inherits_symmetry(Listing& listing, const Form& form) {
  if (form.rank != 2) return false;
  for (int n = 0; n < listing.size(2); ++n) {
    if (form.nodes[n] != form.nodes[listing.transposed(n)]) return false;
  }
  const Values scalars = leaves_of({listing.graph[form.nodes[0]]}, kinds(Op::state));
  return !listing.failed() && std::ranges::any_of(scalars, [&](Value leaf) {
    const Symbol& field = listing.model.fields.symbol_of(leaf.node().a);
    return field.size != listing.size(field.rank);
  });
}

constexpr int declare_quantity(Listing& listing, std::string_view name, int definition) {
  Form form = listing.forms[definition];
  if (form.rank == 3) {
    listing.fail("the quantity `", name, "` has rank 3; name its div, or keep it in a variable");
    return 0;
  }
  require_new_name(listing, name, form.rank);
  if (form.function == Function::equal || form.function == Function::no_flux) {
    listing.fail("the quantity `", name, "` must be an expression, not a statement");
  }
  auto& quantities = listing.model.quantities;
  form.function = Function::symbol;
  form.operands[0] = definition;
  form.symmetric = inherits_symmetry(listing, form);
  form.line = {};
  form.name = add_symbol(listing, quantities, "quantities", name, form);
  const std::vector<int> components = listing.components(form);
  for (const int n : components) quantities.scalars.push_back(form.nodes[n]);
  return listing.store(form);
}

constexpr int position_form(Listing& listing) {
  Form form{.function = Function::symbol, .name = "x", .rank = 1, .dimension = dim::length};
  for (int a = 0; a < listing.model.dimensions; ++a) {
    form.nodes[a] = listing.graph.leaf(Op::position, a).id;
  }
  return listing.store(form);
}

constexpr int time_form(Listing& listing) {
  return listing.store({.function = Function::symbol,
                        .name = "t",
                        .nodes = {listing.graph.leaf(Op::time).id},
                        .dimension = dim::time});
}

}  // namespace fluxlb::detail
