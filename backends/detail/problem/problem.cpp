#include <fluxlb/backends/detail/problem/problem.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/backends/detail/formula/parse_formula.hpp>
#include <fluxlb/backends/detail/problem/grid_slopes.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/model/reachable_nodes.hpp>
#include <fluxlb/dsl/detail/scheme/manufactured.hpp>

namespace fluxlb::detail {
namespace {

/// From the reference values, which may be far off. The result is checked.
constexpr int newton_iterations = 32;
constexpr int newton_trials = 48;

/// A manufactured set-up may have laws of its own.
const Model& model_for(const auto& compiled, const Setup& setup) {
  return *(setup.manufactured && compiled.verified != nullptr ? compiled.verified : compiled.model);
}

const Kernel& kernel_for(const CompiledSystem& system, Precision precision, const Setup& setup,
                         const Grid& grid) {
  const CompiledScheme& scheme = system[setup.scheme];
  if (!grid.has_cubes() && setup.scheme != Scheme::corrected && setup.scheme != Scheme::bgk)
    throw InputError("domain.cells", "the baselines need cells that are cubes");
  const auto& bare = grid.has_cubes() ? scheme.bare : scheme.stretched;
  const Kernel& kernel = (setup.manufactured ? scheme.forced : bare)[static_cast<int>(precision)];
  if (kernel.run == nullptr) throw InputError("precision", "this solver was built without it");
  return kernel;
}

/// Throws InputError if a scalar, which is not zero, would break a spherical symmetry.
void require_radial(const Model& model, const std::string& name, const std::string& key) {
  if (model.geometry != Geometry::spherical) return;
  for (const auto* symbols : {&model.fields.symbols, &model.quantities.symbols,
                              &model.parameters.symbols, &model.coefficients.symbols}) {
    for (const Symbol& symbol : *symbols) {
      if (symbol.rank == 1 &&
          (name == scalar_name(symbol, 1, 3) || name == scalar_name(symbol, 2, 3)))
        throw InputError(key, name + " must be 0: in a spherical geometry, vectors point along x");
    }
  }
}

/// Says which condition is one too many, or which scalars are left open.
void require_determined(const Model& model, const std::vector<Given>& givens,
                        const StateSolution& solution, const std::string& table) {
  std::vector<std::string> open = scalar_names(model.fields, model.components);
  std::vector<std::string> names;
  for (const Given& given : givens) names.push_back(given.name);
  for (std::size_t c = 0; c < givens.size(); ++c) {
    if (solution.scalar[c] >= 0) {
      open[solution.scalar[c]].clear();
      continue;
    }
    throw InputError(givens[c].key,
                     fmt::format("the state is overdetermined: one of {} follows from the others",
                                 fmt::join(names, ", ")));
  }
  std::erase(open, "");
  if (open.empty()) return;
  throw InputError(
      table, fmt::format("the state is underdetermined: nothing fixes {}", fmt::join(open, ", ")));
}

/// An argument of `reconstruct_gradients` that has no name goes by its spelling.
std::vector<Named> reconstructed_scalars(Graph& graph, const Model& declared,
                                         const std::string& name) {
  std::vector<Named> scalars;
  for (const Symbol& symbol : declared.reconstructed.symbols) {
    if (symbol.name.view() != name || !scalars.empty()) continue;
    Graph own(declared.nodes.view());
    const Values all = copy_into(graph, values_of(own, declared.reconstructed.scalars));
    for (int k = 0; k < symbol.size; ++k)
      scalars.push_back({scalar_name(symbol, k, declared.components), all[symbol.first + k]});
  }
  return scalars;
}

}  // namespace

std::vector<Condition> conditions_of(const std::vector<Given>& givens) {
  std::vector<Condition> conditions;
  for (const Given& given : givens) conditions.push_back(given.condition);
  return conditions;
}

Check convergence_check(const Given& given, int scalar) {
  // Relative to the value, and to the round-off of the scalar.
  const auto [target, value] = given.condition;
  const Value leaf = target.graph->leaf(Op::state, scalar);
  const Value miss = target - value;
  const Value scale = apply(Op::abs, value) + apply(Op::abs, Tangent().seed(leaf, leaf)(miss));
  return {miss / (scale + 1e-290), Check::vanishing, given.name, given.key};
}

Problem::Problem(const CompiledSystem& compiled, Precision real, Setup given)
    : system(compiled),
      precision(real),
      setup(with_axis(std::move(given), *compiled.model)),
      declared(model_for(system, setup)),
      model(model_for(system[setup.scheme], setup)),
      flat(is_curved(model.geometry) ? std::make_unique<Model>(flattened(declared)) : nullptr),
      grid(make_grid(setup, model)),
      variant{.scheme = setup.scheme, .forced = setup.manufactured, .stretched = !grid.has_cubes()},
      kernel(kernel_for(system, precision, setup, grid)),
      parameters(parameter_values(model, setup.parameters)),
      graph(model.nodes.view()),
      cell(collide(graph, model, variant)) {
  for (const double usual : model.coefficients.scalars)
    coefficients_.push_back(graph.constant(usual));
  if (setup.manufactured) {
    manufacture();
    return;
  }
  for (int k = 0; const std::string& name : scalar_names(model.parameters, model.components)) {
    const std::string owner(model.parameters.symbol_of(k).name.view());
    if (parameters[k++] != 0) require_radial(model, name, "parameters." + owner);
  }
  for (const Given& each : read(setup.coefficients, Among::coefficients, "coefficients")) {
    coefficients_[each.condition.target.node().a] = each.condition.value;
  }
}

void Problem::manufacture() {
  Graph own(declared.nodes.view());
  const ExactSolution exact = exact_solution(own, declared, newton_iterations);
  if (exact.state.empty())
    throw InputError("the listing's manufactured solution does not fix the state");
  exact_state = copy_into(graph, exact.state);
  coefficients_ = copy_into(graph, exact.coefficients);
  forcing_ = copy_into(graph, exact.forcing);
}

Value Problem::value_of(const Formula& formula, const std::string& key, bool of_state) {
  if (formula.sampler()) {
    samplers_.push_back(formula);
    coefficients_.push_back(graph.leaf(Op::coefficient, static_cast<int>(coefficients_.size())));
    return coefficients_.back();
  }
  std::map<std::string, Value> variables{{"t", graph.leaf(Op::time)}};
  for (int a = 0; a < 3; ++a) {
    variables[{"xyz"[a]}] = a < grid.dimensions ? graph.leaf(Op::position, a) : graph.zero();
  }
  for (int k = 0; const std::string& name : scalar_names(model.parameters, model.components)) {
    variables[name] = graph.leaf(Op::parameter, k++);
  }
  for (int i = 0; const std::string& name : scalar_names(declared.fields, model.components))
    variables.emplace(name, graph[model.meaning[i++]]);
  for (int k = 0; const std::string& name : scalar_names(model.quantities, model.components))
    variables.emplace(name, graph[model.quantities.scalars[k++]]);
  if (!of_state)
    std::erase_if(variables, [](const auto& each) {
      return each.second.uses(~(uniform_kinds | kinds(Op::position)));
    });

  const Value value = parse_formula(graph, formula.text(), variables, key, &grid);
  if (value.uses(gradient_kinds))
    throw InputError(key, "holds a gradient, which is not known on a boundary");
  return value;
}

std::vector<Given> Problem::read(const Formulas& formulas, unsigned among, const std::string& table,
                                 bool of_state) {
  std::vector<Given> givens;
  for (const auto& [name, components] : formulas) {
    const std::string key = fmt::format("{}.{}", table, name);
    const std::vector<Named> scalars = find_scalars(graph, model, name, among, key);
    Values values;
    for (const Formula& formula : components) {
      if (of_state && formula.sampler()) throw InputError(key, "must be a number or a formula");
      values.push_back(value_of(formula, key, of_state));
    }
    if (values.size() == 1 && values[0].is_zero()) values.resize(scalars.size(), graph.zero());
    require_count(key, scalars.size(), values.size());
    for (int k = 0; const auto& [own, target] : scalars) {
      if (target.uses(gradient_kinds))
        throw InputError(key, "holds a gradient, so it cannot be given");
      if (among != Among::coefficients && !target.uses(kinds(Op::state))) {
        throw InputError(key, "does not depend on the state, so it cannot be given");
      }
      if (!values[k].is_zero() && values[k].node().op != Op::coefficient)
        require_radial(model, own, key);
      givens.push_back({{target, values[k++]}, own, key});
    }
  }
  return givens;
}

void Problem::complete(std::vector<Given>& givens, const std::string& table) {
  for (int i = 0; const std::string& name : scalar_names(declared.fields, model.components)) {
    const Value scalar = graph[model.meaning[i]];
    const auto is_it = [&](const Given& given) { return given.condition.target.id == scalar.id; };
    if (declared.fields.symbol_of(i).auxiliary && std::ssize(givens) < declared.scalars() &&
        std::ranges::none_of(givens, is_it)) {
      givens.push_back({{scalar, graph.constant(declared.fields.scalars[i])}, name, table});
    }
    ++i;
  }
}

Newton Problem::newton(int iterations, int wary) {
  return {iterations, wary, reference_state(graph, model), newton_trials,
          partial_functions(graph, model)};
}

Values Problem::initial_state(std::vector<Check>& checks) {
  if (setup.manufactured) return exact_state;
  for (const Symbol& symbol : model.coefficients.symbols) {
    const std::string name(symbol.name.view());
    for (const auto& [own, value] : observable(name))
      checks.push_back({value, Check::finite, own, "coefficients." + name});
  }
  return state_from(read(setup.initial, Among::fields | Among::quantities, "initial"), "initial",
                    checks);
}

Values Problem::state_from(std::vector<Given> givens, const std::string& table,
                           std::vector<Check>& checks) {
  complete(givens, table);
  StateSolution solution = solve_for_state(conditions_of(givens), reference_state(graph, model), {},
                                           newton(newton_iterations));
  require_determined(declared, givens, solution, table);

  // A lagging field starts from its definition, so far without the derivatives.
  for (int i = 0; i < declared.scalars(); ++i) {
    if (!declared.fields.symbol_of(i).lagging) continue;
    const Value lag = graph[model.lag];
    solution.state[i] +=
        Substitution().set(Op::state, solution.state).set(lag, graph.one())(graph[model.source[i]]);
    std::erase_if(
        givens, [&](const Given& given) { return given.condition.target.id == model.meaning[i]; });
  }

  for (const auto& [condition, name, key] : givens)
    checks.push_back({condition.value, Check::finite, name, key});
  for (const Watched& watched : model.watched) {
    const auto given = std::ranges::find(
        givens, watched.node, [](const Given& each) { return each.condition.target.id; });
    if (watched.sign != Sign::any && given != givens.end())
      checks.push_back({given->condition.value, demand_of(watched.sign), given->name, given->key});
  }
  if (solution.exact) return solution.state;
  const std::vector<int> scalars =
      solve_for_state(conditions_of(givens), solution.state, {}, {}).scalar;
  for (std::size_t c = 0; const Given& given : givens)
    checks.push_back(convergence_check(given, scalars[c++]));
  return solution.state;
}

std::vector<Named> Problem::observable(const std::string& name) {
  constexpr unsigned among = Among::fields | Among::quantities | Among::coefficients;
  if (!name.starts_with("grad(") || !name.ends_with(")"))
    return find_scalars(graph, model, name, among, "");

  const std::string inner = name.substr(5, name.size() - 6);
  std::vector<Named> scalars = reconstructed_scalars(graph, declared, inner);
  if (scalars.empty()) scalars = find_scalars(graph, model, inner, among, "");
  std::vector<Named> gradients;
  for (int n = 0; const auto& [own, value] : scalars) {
    if (value.uses(gradient_kinds))
      throw InputError(name + " is a second derivative, which a cell does not know");
    for (int a = 0; a < model.dimensions; ++a) {
      Tangent along = along_axis(graph, a, {value});
      for (int i = 0; i < model.scalars(); ++i) {
        const Value scalar = graph.leaf(Op::state, i);
        const Value field = graph[model.meaning[i]];
        const Value slope = graph.leaf(Op::state_gradient,
                                       field.id == model.continuous[i] ? i : field_itself(i), a);
        along.seed(scalar, (slope - along_axis(graph, a, {field})(field)) /
                               Tangent().seed(scalar, graph.one())(field));
        along.seed(field, slope)
            .seed(graph[model.continuous[i]], graph.leaf(Op::state_gradient, i, a));
      }
      gradients.push_back({fmt::format("d{}_d{}", own, "xyz"[a]), along(value)});
    }
    const int rank = scalars.size() == 3 ? 1 : 0;
    for (int a = model.dimensions; a < model.components && scalars.size() <= 3; ++a) {
      Value turn = graph.zero();
      for_each_turn(model.geometry, rank, n, a, [&](int other, int sign) {
        turn += sign * scalars[other].value * curvature_of(graph, model);
      });
      gradients.push_back({fmt::format("d{}_d{}", own, "xyz"[a]), turn});
    }
    ++n;
  }
  return gradients;
}

Values Problem::from_populations(const Values& xs) {
  Substitution in_cell;
  in_cell.set(Op::state, cell.state).set(Op::closure, cell.closures);
  for (int k = 0;
       const Value leaf : leaves(graph, Op::state_gradient, model.scalars(), model.dimensions)) {
    in_cell.set(leaf, cell.state_gradient[k++]);
  }
  return in_cell(xs);
}

Values Problem::resolved(const Values& xs) {
  if (setup.manufactured) return analytic(xs);
  Substitution substitution;
  for (const Value leaf : leaves_of(xs, kinds(Op::coefficient))) {
    const Node node = leaf.node();
    const Value formula = coefficients_[node.a];
    if (node.b == 0 || formula.uses(kinds(Op::coefficient))) {
      substitution.set(leaf, derivative_by_label(formula, node.b));
      continue;
    }
    const auto [known, is_new] = slopes_.emplace(leaf.id, formula);
    if (is_new) known->second = derivative_on_grid(formula, node.b, grid, parameters);
    substitution.set(leaf, known->second);
  }
  return substitution(xs);
}

Values Problem::analytic(const Values& xs) {
  return with_coefficients(Substitution().set(Op::forcing, forcing_)(xs), coefficients_);
}

Values Problem::gradient_of(const Values& state) {
  const Values carried = Substitution().set(Op::state, state)(values_of(graph, model.continuous));
  Values gradient;
  for (const Value w : carried) {
    for (int a = 0; a < model.dimensions; ++a) gradient.push_back(along_axis(graph, a, {w})(w));
  }
  return gradient;
}

bool Problem::varies_in_time(const Values& xs) {
  return std::ranges::any_of(
      leaves_of(resolved(xs), kinds(Op::time, Op::coefficient)),
      [&](Value leaf) { return leaf.node().op == Op::time || !sampled(leaf.node()).steady(); });
}

const Formula& Problem::sampled(const Node& leaf) const {
  return samplers_[leaf.a - model.coefficients.scalars.size()];
}

}  // namespace fluxlb::detail
