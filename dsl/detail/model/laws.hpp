// All the expressions that a model's laws consist of.
#pragma once

#include <fluxlb/dsl/detail/graph/graph.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

inline Values laws_of(Graph& graph, const Model& model) {
  Values laws;
  for (const int id : model.flux) laws.push_back(graph[id]);
  for (const auto* sources : {&model.source, &model.gradient_source, &model.hoop}) {
    for (const int id : *sources) laws.push_back(graph[id]);
  }
  return laws;
}

}  // namespace fluxlb::detail
