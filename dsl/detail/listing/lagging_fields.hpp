// Fourth derivatives. A quantity that holds a second derivative, and whose gradient the laws use,
// becomes a field mu that follows its definition: lag dt(mu) + mu == definition.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/listing/declarations.hpp>

namespace fluxlb::detail {

/// A scalar that is left to follow the node of its definition.
struct LaggingScalar {
  int scalar = 0;
  int definition = 0;
  SourceLine line;
};

/// A parameter without a name, whose value the solver chooses.
constexpr Value chosen_parameter(Listing& listing) {
  auto& values = listing.model.parameters.scalars;
  values.push_back(1);
  return listing.graph.leaf(Op::parameter, values.size() - 1);
}

/// Moves a quantity to the fields.
constexpr void make_field(Listing& listing, int quantity, std::vector<LaggingScalar>& lagging) {
  Model& model = listing.model;
  Symbol symbol = model.quantities.symbols[quantity];
  if (model.fields.symbols.size() == max_scalars || model.scalars() + symbol.size > max_scalars)
    return listing.fail("too many conserved fields at `", symbol.name, "`");
  SourceLine line;
  for (const Form& form : listing.forms) {
    if (form.name != nullptr && form.name == symbol.name.view())
      line = listing.forms[form.operands[0]].line;
  }
  for (int k = 0; k < symbol.size; ++k) {
    const int definition = model.quantities.scalars[symbol.first + k];
    lagging.push_back({model.scalars(), definition, line});
    listing.lagging[definition] = listing.graph.leaf(Op::state, model.scalars()).id;
    model.fields.scalars.push_back(0);
  }
  symbol.first = model.scalars() - symbol.size;
  symbol.auxiliary = symbol.lagging = true;
  model.fields.symbols.push_back(symbol);
}

/// The listing names the quantity, and need not name the fields under its derivatives too.
constexpr void reconstruct_fields_under(Listing& listing, int definition) {
  auto& table = listing.model.reconstructed;
  Table seen;
  const auto visit = [&](const auto& self, Value x, bool is_under) -> void {
    const Node n = x.node();
    if (!x.uses(kinds(Op::state)) || seen[2 * x.id + (is_under ? 1 : 0)]++ != 0) return;
    if (x.id != definition && std::ranges::count(table.scalars, x.id) != 0) return;
    if (n.op == Op::state && is_under) {
      table.symbols.push_back(
          {Name(spell_field(listing.model, n.a).view()), {}, 0, table.scalars.size(), 1});
      table.scalars.push_back(x.id);
    }
    const bool holds_first_derivative = n.op == Op::partial || n.op == Op::divergence;
    for (int k = 0; k < arity(n.op); ++k)
      self(self, x.operand(k),
           is_under || (holds_first_derivative && !x.operand(0).uses(pending_kinds)));
  };
  visit(visit, listing.graph[definition], false);
}

/// Their names go from the quantities to the fields. Call it before anything refers to the model's
/// scalars by their count.
constexpr std::vector<LaggingScalar> add_lagging_fields(Listing& listing) {
  Model& model = listing.model;
  auto& reconstructed = model.reconstructed.scalars;
  std::vector<LaggingScalar> lagging;
  const auto is_lagging = [&](const Symbol& symbol) {
    const Value first = listing.graph[model.quantities.scalars[symbol.first]];
    return first.uses(pending_kinds) && std::ranges::count(reconstructed, first.id) != 0;
  };
  for (int k = 0; k < model.quantities.symbols.size(); ++k) {
    if (is_lagging(model.quantities.symbols[k])) make_field(listing, k, lagging);
  }
  if (lagging.empty()) return lagging;

  decltype(model.quantities) others;
  for (Symbol symbol : model.quantities.symbols) {
    if (is_lagging(symbol)) continue;
    for (int k = 0; k < symbol.size; ++k)
      others.scalars.push_back(model.quantities.scalars[symbol.first + k]);
    symbol.first = others.scalars.size() - symbol.size;
    others.symbols.push_back(symbol);
  }
  // The forms point to the names, which are about to move.
  listing.earlier_names.assign(model.quantities.symbols.begin(), model.quantities.symbols.end());
  for (Form& form : listing.forms) {
    for (const Symbol& symbol : listing.earlier_names) {
      if (form.name != nullptr && form.name == symbol.name.view()) form.name = symbol.name.chars;
    }
  }
  model.quantities = others;

  for (const LaggingScalar& each : lagging) reconstruct_fields_under(listing, each.definition);
  for (int k = 0; k < reconstructed.size(); ++k) {
    if (const int field = listing.lagging[reconstructed[k]]; field != 0) reconstructed[k] = field;
  }
  model.lag = chosen_parameter(listing).id;
  return lagging;
}

}  // namespace fluxlb::detail
