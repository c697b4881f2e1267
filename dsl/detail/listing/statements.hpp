// What a listing states about its names: laws, gradients, watched quantities, kinds of boundary and
// an exact solution. Each statement is checked as it is entered.
#pragma once

#include <algorithm>
#include <string_view>

#include <fluxlb/dsl/detail/listing/declarations.hpp>
#include <fluxlb/dsl/detail/listing/dimension_rules.hpp>

namespace fluxlb::detail {

constexpr bool require_equation(Listing& listing, std::string_view caller, const Form& form) {
  listing.line = form.line;
  if (form.function != Function::equal) {
    listing.fail(caller, " takes equations, but ", in_backticks(listing, form),
                 " has no ==; write it as `left == right`");
  }
  return !listing.failed();
}

constexpr void require_function_of_state(Listing& listing, std::string_view caller,
                                         const Form& form) {
  if (form.rank == 3) listing.fail(caller, ": ", in_backticks(listing, form), " has rank 3");
  for (int i = 0; i < listing.size(form.rank); ++i) {
    const Value x = listing.graph[form.nodes[i]];
    if (x.uses(kinds(Op::state)) && !x.uses(pending_kinds)) continue;
    listing.fail(caller, ": ", in_backticks(listing, form), " is no function of the state",
                 x.uses(pending_kinds) ? " alone: it holds a derivative"
                                       : "; name a field, or a quantity that holds one");
  }
}

/// A bare number is taken to be in the other side's units.
constexpr void require_like_dimension(Listing& listing, std::string_view context, const Form& a,
                                      const Form& value) {
  for (int i = 0; i < listing.size(value.rank); ++i) {
    if (listing.graph[value.nodes[i]].uses(any_kind)) common_dimension(listing, context, a, value);
  }
}

constexpr void state_geometry(Listing& listing, Geometry geometry) {
  Model& model = listing.model;
  if (geometry == model.geometry) return;
  if (model.geometry != Geometry::cartesian) return listing.fail("geometry is stated twice");
  if (model.components != 3) {
    return listing.fail("the geometry `", name_of(geometry),
                        "` needs laws in space: declare ConservationLaws<3>");
  }
  for (const Node& node : listing.graph.nodes()) {
    if (node.op == Op::position || node.op == Op::partial || node.op == Op::divergence)
      return listing.fail("geometry must come before any derivative or position; state it first");
  }
  model.geometry = geometry;
  model.dimensions = grid_axes(geometry, model.components);
}

constexpr void state_law(Listing& listing, int equation) {
  const Form& form = listing.forms[equation];
  if (!require_equation(listing, "add", form)) return;
  dimension_of(listing, Function::equal, listing.forms[form.operands[0]],
               listing.forms[form.operands[1]], listing.forms[0]);
  listing.equations.push_back(equation);
}

constexpr void state_reconstructed(Listing& listing, int argument) {
  const Form& form = listing.forms[argument];
  auto& table = listing.model.reconstructed;
  if (!listing.graph[form.nodes[0]].uses(pending_kinds)) {
    require_function_of_state(listing, "reconstruct_gradients", form);
  } else if (form.function != Function::symbol) {
    listing.fail("reconstruct_gradients: ", in_backticks(listing, form),
                 " holds a derivative, and so needs a name: declare it with quantity");
  }
  add_symbol(listing, table, "reconstructed gradients",
             spell(listing, form, max_name_length).view(), form);
  const std::vector<int> components = listing.components(form);
  for (const int n : components) table.scalars.push_back(form.nodes[n]);
}

constexpr void state_continuous(Listing& listing, int argument) {
  require_function_of_state(listing, "continuous", listing.forms[argument]);
  listing.continuous.push_back(argument);
}

constexpr void state_watched(Listing& listing, std::string_view caller, int argument, int scale,
                             Sign sign, bool sensed) {
  const Form& form = listing.forms[argument];
  const Form& unit = listing.forms[scale];
  require_function_of_state(listing, caller, form);
  require_like_dimension(listing, caller, form, unit);
  if (!listing.has_rank(unit, 0) || unit.is_zero() ||
      listing.graph[unit.nodes[0]].uses(pending_kinds)) {
    listing.fail(caller, ": ", in_backticks(listing, unit),
                 " must be a positive scalar without derivatives");
  }
  if (listing.failed()) return;
  const Phrase name = spell(listing, form, max_name_length);
  for (int i = 0; i < listing.size(form.rank); ++i) {
    listing.model.watched.push_back(
        {Name(spell_component(name.view(), form.rank, i, listing.dimensions()).view()),
         form.nodes[i], unit.nodes[0], sign, sensed});
  }
}

/// Its distances from the bounds are kept from turning negative, and it is watched against the
/// span.
constexpr void state_bounded(Listing& listing, int argument, int lower, int upper) {
  const Form& form = listing.forms[argument];
  const Form& low = listing.forms[lower];
  const Form& high = listing.forms[upper];
  require_function_of_state(listing, "bounded", form);
  for (const Form* each : {&form, &low, &high}) {
    if (!listing.has_rank(*each, 0))
      listing.fail("bounded: ", in_backticks(listing, *each), " must be a scalar");
    if (each == &form) continue;
    require_like_dimension(listing, "bounded", form, *each);
    if (listing.graph[each->nodes[0]].uses(~kinds(Op::parameter)))
      listing.fail("bounded: ", in_backticks(listing, *each),
                   " may hold only numbers and parameters");
  }
  if (low.function == Function::number && high.function == Function::number &&
      !(low.number < high.number))
    listing.fail("bounded: the lower bound of ", in_backticks(listing, form), " must come first");

  const auto difference = [&](const Form& a, const Form& b) {
    return listing.graph.raw(Op::subtract, a.nodes[0], b.nodes[0]).id;
  };
  const auto spelled = [&](const Form& a, const Form& b) {
    Name name(spell(listing, a, max_name_length / 2).view());
    return b.is_zero() ? name : name.append(" - ", spell(listing, b, max_name_length / 2));
  };
  const int span = difference(high, low);
  auto& watched = listing.model.watched;
  watched.push_back({spelled(form, low), difference(form, low), span, Sign::non_negative, true});
  watched.push_back({spelled(high, form), difference(high, form), span, Sign::non_negative, false});
}

/// Sets a flag of a whole conserved field.
constexpr void state_flag(Listing& listing, std::string_view caller, int argument,
                          bool Symbol::*flag) {
  const Form& form = listing.forms[argument];
  const Node first = listing.graph[form.nodes[0]].node();
  auto& fields = listing.model.fields;
  if (first.op == Op::state) {
    Symbol& field = fields.symbols[fields.owner(first.a)];
    if (field.first == first.a && field.size == std::ssize(listing.components(form))) {
      field.*flag = true;
      return;
    }
  }
  listing.fail(caller, ": ", in_backticks(listing, form), " is no conserved field");
}

/// Whether a condition can fix `target`: a case file must be able to name it.
constexpr bool is_named_state(const Listing& listing, Value target) {
  const auto& named = listing.model.quantities.scalars;
  return target.node().op == Op::state ||
         (target.uses(kinds(Op::state)) &&
          std::find(named.begin(), named.end(), target.id) != named.end());
}

constexpr void state_boundary_rule(Listing& listing, std::string_view kind, int rule) {
  const Form& form = listing.forms[rule];
  const bool closed = form.function == Function::no_flux;
  require_identifier(listing, kind);
  if (listing.failed() || (!closed && !require_equation(listing, "boundary", form))) return;
  const Form& left = listing.forms[form.operands[0]];
  const Form& right = listing.forms[closed ? 0 : form.operands[1]];
  require_like_dimension(listing, "a boundary condition", left, right);
  const std::vector<int> components = listing.components(left);
  for (const int i : components) {
    const Value target = listing.graph[left.nodes[i]];
    if (!is_named_state(listing, target)) {
      listing.fail("boundary `", kind, "`: ", in_backticks(listing, left),
                   " is no conserved field or named function of the state",
                   closed ? ", which no_flux needs" : "", "; declare it with quantity");
    }
    if (listing.graph[right.nodes[i]].uses(kinds(Op::state))) {
      listing.fail("boundary `", kind, "`: the value ", in_backticks(listing, right),
                   " may not depend on the state; give such a condition in the case file");
    }
    listing.model.boundary_rules.push_back({Name(kind), {target.id, right.nodes[i]}, closed});
  }
}

constexpr void state_exact(Listing& listing, int equation) {
  const Form& form = listing.forms[equation];
  if (!require_equation(listing, "manufactured", form)) return;
  const Form& left = listing.forms[form.operands[0]];
  const Form& right = listing.forms[form.operands[1]];
  const std::vector<int> components = listing.components(left);
  for (const int i : components) {
    const Value target = listing.graph[left.nodes[i]];
    if (target.node().op != Op::coefficient && !is_named_state(listing, target)) {
      listing.fail("manufactured: ", in_backticks(listing, left),
                   " is no conserved field, coefficient field or named function of the state");
    }
    for (const Assignment& earlier : listing.model.manufactured) {
      if (earlier.target != target.id) continue;
      listing.fail("manufactured: ", in_backticks(listing, left), " is given twice");
    }
    const bool odd = turning_indices(listing.model.geometry, left.rank, i) % 2 == 1;
    listing.model.manufactured.push_back({target.id, right.nodes[i], odd});
  }
}

}  // namespace fluxlb::detail
