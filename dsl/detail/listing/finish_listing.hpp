// Turns a complete listing into its model.
#pragma once

#include <fluxlb/dsl/detail/listing/conservation_form.hpp>
#include <fluxlb/dsl/detail/model/reachable_nodes.hpp>

namespace fluxlb::detail {

/// Lets each value of the exact solution use the names that were given before it.
constexpr void close_exact_solution(Listing& listing, DerivativeExpander& expand) {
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
  if (!exact.empty() && given != listing.model.scalars()) {
    listing.fail("manufactured: the solution gives ", given, " scalars, but the state has ",
                 listing.model.scalars());
  }
}

constexpr void finish_listing(Listing& listing) {
  Model& model = listing.model;
  if (model.scalars() == 0) listing.fail("the listing declares no conserved field");
  if (listing.failed()) return;
  ConservationForm(listing).derive();

  DerivativeExpander expand(listing, {});
  close_exact_solution(listing, expand);
  const Phrase place("a named quantity");
  for_each_definition(model, [&](int& node) { node = expand(node, place).id; });
  if (listing.failed()) return;

  keep_reachable_nodes(model, listing.graph);
  const auto require_room = [&](const auto& list, std::string_view what) {
    if (list.overflowed) listing.fail("too many ", what, ": the limit is ", list.size());
  };
  require_room(model.nodes, "operations in the listing");
  require_room(model.watched, "positive and watched scalars");
  require_room(model.boundary_rules, "scalar boundary conditions");
  require_room(model.manufactured, "scalars in the manufactured solution");
}

}  // namespace fluxlb::detail
