// A collision as straight-line code. Whatever does not depend on the populations and is shared by
// many cells or steps is hoisted into a prologue, which the library evaluates in double precision.
#pragma once

#include <fluxlb/dsl/detail/program/program_builder.hpp>
#include <fluxlb/dsl/detail/program/regroup.hpp>
#include <fluxlb/dsl/detail/scheme/collision.hpp>
#include <fluxlb/dsl/detail/scheme/manufactured.hpp>

namespace fluxlb::detail {

/// The exact solution's source by scalar, and then its coefficients, if they have a closed form
/// that is not too long. Each coefficient in `results` gains an Op::forcing for that. Otherwise it
/// is empty, and these remain tables, which the library fills at every step.
constexpr Values embed_solution(Graph& graph, const Model& declared, Values& results) {
  Graph own(declared.nodes.view());
  const ExactSolution exact = exact_solution(own, declared, 0);
  if (exact.state.empty() || !exact.closed_form || nodes_under(exact.forcing).size() > 4000)
    return {};
  Values solution = copy_into(graph, exact.forcing);
  if (exact.coefficients.empty()) return solution;
  const Values used = leaves_of(results, kinds(Op::coefficient));
  const Values values = with_coefficients(used, copy_into(graph, exact.coefficients));
  Substitution either;
  for (std::size_t k = 0; k < used.size(); ++k) {
    either.set(used[k], used[k] + graph.leaf(Op::forcing, static_cast<int>(solution.size())));
    solution.push_back(values[k]);
  }
  results = either(results);
  return solution;
}

/// The populations' changes by scalar and direction, the same for any cell and not only a calm one,
/// and the margin that tells the two apart.
constexpr Values kernel_results(const Collision& cell) {
  Substitution calm;
  for (const Value share : cell.rare_shares) calm.set(share, share.graph->one());
  Values results = calm(cell.changes);
  for (const Value change : cell.changes) results.push_back(change);
  results.push_back(calm(cell.margin));
  return results;
}

/// From the `kernel_results`.
constexpr Program assemble(const Model& model, const Values& results, const Values& solution) {
  Program program;
  program.scalars = model.scalars();
  program.dimensions = model.dimensions;
  ProgramBuilder builder(program);

  program.holds_solution = !solution.empty();
  if (program.holds_solution) builder.begin_with(solution);
  const auto middle = results.begin() + model.scalars() * model.directions();
  const Values changes =
      builder.set_aside(results.back(), {results.begin(), middle}, {middle, results.end() - 1});
  // Every change depends on all populations of its scalar, so none is loaded once overwritten.
  for (int i = 0; i < model.scalars(); ++i) {
    const Value* change = &changes[i * model.directions()];
    const int rest = builder.emit(change[0]);
    builder.add({Access::rest, Op::add, i, 0, rest});
    for (int a = 0; a < model.dimensions; ++a) {
      const int down = builder.emit(change[downward(a)]);
      const int up = builder.emit(change[upward(a)]);
      builder.add({Access::exchange, Op::add, i, a, down, up});
    }
    program.operations += model.directions();
  }
  builder.finish();
  return program;
}

/// At most how many values the interpreter keeps while it fills a table: the entries, and the
/// uniform values that they are made from.
constexpr int values_kept(const Program& program) {
  const auto is_uniform = [](const Node& node) { return (node.uses & ~uniform_kinds) == 0; };
  Table seen;
  int count = 0;
  for (const Node& node : program.prologue) {
    const int operands[]{node.a, node.b, node.c};
    for (int k = 0; k < arity(node.op) && !is_uniform(node); ++k)
      count += is_uniform(program.prologue[operands[k]]) && seen[operands[k]]++ == 0 ? 1 : 0;
  }
  int entries = 0;
  for (int table = 1; table < tables; ++table)
    entries = std::max(entries, program.hoisted[table].size());
  return count + entries;
}

/// `model` is the `declared` one, or a baseline's rewrite of it.
constexpr Program program_of(const Model& declared, const Model& model, const Variant& variant) {
  Graph graph(model.nodes.view());
  const Collision cell = collide(graph, model, variant);
  Values changes = kernel_results(cell);
  Values solution;
  if (variant.forced) solution = embed_solution(graph, declared, changes);

  // Regrouping moves work into the prologue, for which the interpreter has only so much room.
  Values separated;
  if (!solution.empty()) separated = regrouped(solution, Positions::separated);
  Program program = assemble(model, regrouped(changes), separated);
  if (!program.fits() || values_kept(program) > 768) program = assemble(model, changes, solution);
  return program;
}

}  // namespace fluxlb::detail
