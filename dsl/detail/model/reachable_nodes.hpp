// Storing a graph in the model that refers to it.
#pragma once

#include <fluxlb/dsl/detail/graph/substitute.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

/// Calls `visit` on every node index of a model that lies outside its laws.
constexpr void for_each_definition(Model& model, auto visit) {
  for (int i = 0; i < model.quantities.scalars.size(); ++i) visit(model.quantities.scalars[i]);
  for (int i = 0; i < model.reconstructed.scalars.size(); ++i)
    visit(model.reconstructed.scalars[i]);
  for (int i = 0; i < model.watched.size(); ++i) {
    visit(model.watched[i].node);
    visit(model.watched[i].scale);
  }
  for (int i = 0; i < model.boundary_rules.size(); ++i) {
    visit(model.boundary_rules[i].held.target);
    visit(model.boundary_rules[i].held.value);
  }
  for (int i = 0; i < model.manufactured.size(); ++i) {
    visit(model.manufactured[i].target);
    visit(model.manufactured[i].value);
  }
}

constexpr void for_each_root(Model& model, auto visit) {
  for_each_definition(model, visit);
  for (int i = 0; i < model.flux.size(); ++i) visit(model.flux[i]);
  for (auto* list : {&model.source, &model.gradient_source, &model.meaning, &model.continuous,
                     &model.weight, &model.carried, &model.hoop}) {
    for (int i = 0; i < list->size(); ++i) visit((*list)[i]);
  }
  visit(model.lag);
}

/// Stores the nodes that the model refers to, in their order, and renumbers its references.
constexpr void keep_reachable_nodes(Model& model, const Graph& graph) {
  const Node* nodes = graph.nodes().data();
  const int count = static_cast<int>(graph.nodes().size());
  Table place;  // first 1 for what is reached, then the new index
  place[0] = place[1] = 1;
  for_each_root(model, [&](int id) { place[id] = 1; });
  for (int id = count - 1; id > 1; --id) {
    if (place[id] == 0) continue;
    const int operands[] = {nodes[id].a, nodes[id].b, nodes[id].c};
    for (int k = 0; k < arity(nodes[id].op); ++k) place[operands[k]] = 1;
  }
  model.nodes.count = 0;
  for (int id = 0; id < count; ++id) {
    if (place[id] == 0) continue;
    Node node = nodes[id];
    if (arity(node.op) > 0) node.a = place[node.a];
    if (arity(node.op) > 1) node.b = place[node.b];
    if (arity(node.op) > 2) node.c = place[node.c];
    place[id] = model.nodes.size();
    model.nodes.push_back(node);
  }
  for_each_root(model, [&](int& id) { id = place[id]; });
}

/// The laws of a curved geometry without their metric terms.
constexpr Model flattened(Model model) {
  if (!is_curved(model.geometry)) return model;
  Graph graph(model.nodes.view());
  Substitution far_out;
  far_out.set(curvature_of(graph, model), graph.zero());
  model.hoop.count = 0;
  for_each_root(model, [&](int& id) { id = far_out(graph[id]).id; });
  model.geometry = model.dimensions == 2 ? Geometry::planar : Geometry::line;
  keep_reachable_nodes(model, graph);
  return model;
}

}  // namespace fluxlb::detail
