// Turns a complete listing into its model.
#pragma once

#include <fluxlb/dsl/detail/listing/conservation_form.hpp>
#include <fluxlb/dsl/detail/listing/edges.hpp>
#include <fluxlb/dsl/detail/listing/find_continuous.hpp>
#include <fluxlb/dsl/detail/model/reachable_nodes.hpp>

namespace fluxlb::detail {

/// Lets each value of the exact solution use the names that were given before it.
constexpr void close_exact_solution(Listing& listing, DerivativeExpander& expand, int scalars) {
  auto& exact = listing.model.manufactured;
  Graph& graph = listing.graph;
  const Kinds unknown = kinds(Op::state, Op::coefficient) | gradient_kinds;
  const Phrase place("the manufactured solution");
  int given = 0;
  for (int i = 0; i < exact.size(); ++i) {
    if (graph[exact[i].target].node().op != Op::coefficient) ++given;
    if (!graph[exact[i].value].uses(unknown)) continue;
    Substitution earlier;
    for (int k = 0; k < i; ++k) earlier.set(graph[exact[k].target], graph[exact[k].value]);
    const bool derived = graph[exact[i].value].uses(pending_kinds);
    if (!derived) exact[i].value = earlier(graph[exact[i].value]).id;
    if (derived || graph[exact[i].value].uses(unknown)) {
      listing.fail(
          "manufactured: the value of ", spell_node(listing, exact[i].target),
          " may use only x, t, parameters and, without derivatives, names given before it");
    }
  }
  for (int i = 0; i < exact.size(); ++i) exact[i].value = expand(exact[i].value, place).id;
  for (int i = 0; i < exact.size() && is_curved(listing.model.geometry); ++i) {
    // Only the part with the right parity is smooth on the axis.
    const Value r = graph.leaf(Op::position, radial_axis(listing.model.geometry));
    const Value value = graph[exact[i].value];
    const Value image = Substitution().set(r, -r)(value);
    if (exact[i].odd || image.id != value.id)
      exact[i].value = (0.5 * (exact[i].odd ? value - image : value + image)).id;
  }
  if (!exact.empty() && given != scalars) {
    listing.fail("manufactured: the solution gives ", given, " scalars, but the state has ",
                 scalars, "; give each field, or a quantity in its place");
  }
}

/// A cell solves for what a gradient owes to the continuous scalars. What it owes to the medium is
/// known, and goes to the flux and to the source without gradients.
constexpr void separate_gradients(Listing& listing) {
  Graph& graph = listing.graph;
  Model& model = listing.model;
  const Continuous continuous = continuous_of(graph, model);
  Substitution in_parts;
  Substitution without;
  for (int k = 0; k < model.reconstructed.scalars.size(); ++k) {
    const Value v = graph[model.reconstructed.scalars[k]];
    for (int a = 0; a < model.dimensions; ++a) {
      const Value gradient = graph.leaf(Op::gradient, k, a);
      const Value known = continuous.along(a, {v})(v);
      if (!known.is_zero()) in_parts.set(gradient, gradient + known);
      without.set(gradient, graph.zero());
    }
  }
  for (int k = 0; k < model.flux.size(); ++k) model.flux[k] = in_parts(graph[model.flux[k]]).id;
  for (int i = 0; i < model.hoop.size(); ++i) model.hoop[i] = in_parts(graph[model.hoop[i]]).id;

  const auto add = [&](const auto& self, int i, Value term, double sign) -> void {
    const Op op = term.uses(gradient_kinds) ? term.node().op : Op::constant;
    if (op == Op::negate) return self(self, i, term.operand(0), -sign);
    if (op == Op::add || op == Op::subtract) {
      self(self, i, term.operand(0), sign);
      return self(self, i, term.operand(1), op == Op::add ? sign : -sign);
    }
    model.source[i] = (graph[model.source[i]] + sign * without(term)).id;
    model.gradient_source[i] = (graph[model.gradient_source[i]] + sign * (term - without(term))).id;
  };
  for (int i = 0; i < model.scalars(); ++i)
    add(add, i, in_parts(graph[std::exchange(model.source[i], 0)]), 1);
}

/// From here on Op::state is what is conserved: the field times its capacity.
constexpr void conserve(Listing& listing, const Values& capacities) {
  Graph& graph = listing.graph;
  Model& model = listing.model;
  Substitution conserved;
  for (int i = 0; i < model.scalars(); ++i) {
    const Value leaf = graph.leaf(Op::state, i);
    model.meaning.push_back(leaf.id);
    if (!capacities[i].is_one()) conserved.set(leaf, leaf / capacities[i]);
  }
  for_each_root(model, [&](int& id) { id = conserved(graph[id]).id; });

  for (const Symbol& field : model.fields.symbols) {
    int weight = 0;
    for (int i = field.first; i < field.first + field.size; ++i) {
      const bool is_plain = graph[model.continuous[i]].node().op == Op::state;
      if (!is_plain && weight == 0) weight = chosen_parameter(listing).id;
      model.weight.push_back(is_plain ? graph.one().id : weight);
    }
  }
}

/// A condition that is a quantity's may not hold a derivative, unless that has become a field.
constexpr void require_no_gradient(Listing& listing, std::string_view caller, int target) {
  if (listing.lagging[target] != 0 || !listing.graph[target].uses(pending_kinds)) return;
  listing.fail(caller, ": ", spell_node(listing, target),
               " holds a derivative; use no_flux of a field, or a value");
}

/// The limiter takes a population for a state, which needs one weight for all the scalars of a
/// positive quantity. Media and lagging fields have scales of their own.
constexpr bool has_free_weights(Graph& graph, const Model& model) {
  const auto ties_scalars = [&](const Watched& watched) {
    return watched.sign != Sign::any &&
           leaves_of({graph[watched.node]}, kinds(Op::state)).size() > 1;
  };
  return model.scalars() > 1 && !is_curved(model.geometry) &&
         model.parameters.named() == model.parameters.scalars.size() &&
         std::ranges::none_of(model.watched, ties_scalars);
}

constexpr void finish_listing(Listing& listing) {
  Model& model = listing.model;
  listing.line = {};
  if (model.scalars() == 0)
    listing.fail("the listing declares no conserved field; call state or vector");
  if (listing.failed()) return;
  const int declared = model.scalars();
  const std::vector<LaggingScalar> lagging = add_lagging_fields(listing);
  for (const BoundaryRule& rule : model.boundary_rules)
    require_no_gradient(listing, "boundary", rule.held.target);
  for (const Assignment& each : model.manufactured)
    require_no_gradient(listing, "manufactured", each.target);
  if (listing.failed()) return;

  ConservationForm laws(listing);
  laws.derive(lagging);
  if (listing.failed()) return;
  const Phrase place("a named quantity");
  DerivativeExpander plain(listing, {});
  auto& reconstructed = model.reconstructed.scalars;
  for (int k = 0; k < reconstructed.size(); ++k)
    reconstructed[k] = plain(reconstructed[k], place).id;
  ContinuousFinder(listing).find(plain);
  if (listing.failed()) return;

  listing.line = {};
  DerivativeExpander expand(listing);
  close_exact_solution(listing, expand, declared);
  for_each_definition(model, [&](int& node) { node = expand(node, place).id; });
  if (listing.failed()) return;
  separate_gradients(listing);
  guard_edges(listing);
  conserve(listing, laws.capacities);
  model.has_free_weights = has_free_weights(listing.graph, model);

  keep_reachable_nodes(model, listing.graph);
  const auto require_room = [&](const auto& list, std::string_view what) {
    if (list.overflowed) listing.fail("too many ", what, ": the limit is ", list.size());
  };
  require_room(model.nodes, "operations in the listing");
  require_room(model.reconstructed.scalars, "reconstructed gradients");
  require_room(model.watched, "positive and watched scalars");
  require_room(model.boundary_rules, "scalar boundary conditions");
  require_room(model.manufactured, "scalars in the manufactured solution");
}

}  // namespace fluxlb::detail
