#include <fluxlb/apps/verify.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/backends/detail/problem/boundary_kinds.hpp>
#include <fluxlb/dsl/detail/model/laws.hpp>
#include <fluxlb/dsl/detail/scheme/manufactured.hpp>
#include <set>
#include <span>

namespace fluxlb {
namespace detail {
namespace {

constexpr int least_resolution = 4;
constexpr double max_steps = 1e12;

/// Of a field's magnitude over the cells.
struct Norms {
  double squares = 0;
  double largest_square = 0;

  void add(double square, double volume) {
    squares += volume * square;
    largest_square = std::max(largest_square, square);
  }
};

/// In front of those of the finer grids.
void add_errors(const Solver& solver, Convergence& field) {
  Norms error;
  Norms size;
  double whole = 0;
  for (const Box& piece : pieces(solver.grid().box())) {
    const std::vector<double> values = solver.read({field.name}, piece);
    const std::vector<double> exact = solver.read_exact({field.name}, piece);
    for (std::int64_t cell = 0; cell < piece.size(); ++cell) {
      double error_squared = 0;
      double size_squared = 0;
      for (std::int64_t k = cell; k < std::ssize(values); k += piece.size()) {
        error_squared += (values[k] - exact[k]) * (values[k] - exact[k]);
        size_squared += exact[k] * exact[k];
      }
      const double volume = solver.grid().volume(piece.cell(cell));
      error.add(error_squared, volume);
      size.add(size_squared, volume);
      whole += volume;
    }
  }
  if (size.squares == 0) size = {whole, 1};
  field.l2.insert(field.l2.begin(), std::sqrt(error.squares / size.squares));
  field.linf.insert(field.linf.begin(), std::sqrt(error.largest_square / size.largest_square));
}

double order_of(const std::vector<int>& resolutions, const std::vector<double>& errors) {
  double count = 0, x = 0, y = 0, xx = 0, xy = 0;
  for (std::size_t k = 0; k < errors.size(); ++k) {
    if (errors[k] == 0) continue;
    const double log_width = -std::log(resolutions[k]);
    ++count;
    x += log_width;
    y += std::log(errors[k]);
    xx += log_width * log_width;
    xy += log_width * std::log(errors[k]);
  }
  return count < 2 ? std::nan("") : (count * xy - x * y) / (count * xx - x * x);
}

std::vector<int> ladder(const VerifyOptions& options, const Model& model) {
  std::vector<int> resolutions = options.resolutions;
  if (resolutions.empty()) {
    const int coarsest = (model.dimensions < 3 ? 64 : 16) / (model.lag == 0 ? 1 : 2);
    resolutions = {coarsest, 2 * coarsest, 4 * coarsest};
  }
  std::ranges::sort(resolutions);
  if (resolutions[0] < least_resolution ||
      std::ranges::adjacent_find(resolutions) != resolutions.end()) {
    throw InputError(
        fmt::format("verify: resolutions must differ, and be at least {}", least_resolution));
  }
  return resolutions;
}

Boundary wall_for(const Model& model, const std::string& kind) {
  std::vector<std::string> kinds = named_kinds(model);
  Boundary wall;
  if (std::ranges::count(kinds, kind) != 0) {
    wall.type = kind;
    return wall;
  }
  kinds.emplace_back("held");
  if (kind != kinds.back())
    throw InputError("verify: " + unknown_name("kind of wall", kind, kinds));
  for (const std::string& name : symbol_names(model.fields)) wall.held[name] = {0};
  return wall;
}

/// Parameters that are zero, and coefficients that the exact solution leaves zero, or uniform where
/// the laws take their derivative.
std::vector<std::string> untested_terms(const Model& model, const VerifyOptions& options) {
  Graph graph(model.nodes.view());
  const Values laws = laws_of(graph, model);
  Values coefficients;
  exact_conditions(graph, model, coefficients);
  const std::vector<double> parameters = parameter_values(model, options.parameters);

  std::set<std::string> names;
  for (const Value leaf : leaves_of(laws, kinds(Op::parameter, Op::coefficient))) {
    const Node node = leaf.node();
    if (node.op == Op::coefficient) {
      const Value exact = coefficients[node.a];
      if (node.b == 0 ? exact.is_zero() : !exact.uses(kinds(Op::position, Op::time)))
        names.emplace(model.coefficients.symbol_of(node.a).name.view());
    } else if (node.a < model.parameters.named()) {
      const Symbol& symbol = model.parameters.symbol_of(node.a);
      if (std::ranges::count(std::span(parameters).subspan(symbol.first, symbol.size), 0) ==
          symbol.size)
        names.emplace(symbol.name.view());
    }
  }
  return {names.begin(), names.end()};
}

Setup setup_for(const VerifyOptions& options, const Model& model, int resolution) {
  const int dimensions = model.dimensions;
  Setup setup;
  setup.scheme = options.scheme;
  setup.parameters = options.parameters;
  setup.domain = {
      {}, std::vector<double>(dimensions, 1.0), std::vector<int>(dimensions, resolution)};
  setup.relaxation = options.relaxation;
  setup.manufactured = true;
  for (int a = 0; a < dimensions && options.stretched; ++a) {
    constexpr std::array amplitudes{0.4, -0.3, 0.2};
    setup.domain.stretch[{"xyz"[a]}].map =
        fmt::format("s + {} * sin(2 * pi * s) / (2 * pi)", amplitudes[a]);
  }
  const bool curved = is_curved(model.geometry);
  if (options.walls.empty() && !curved) return setup;
  setup.exact_on_faces = true;
  const std::string axis{"xyz"[dimensions - 1]};
  Boundary& outer = setup.boundary[axis + "_max"];
  outer.type = "mirror";
  if (!options.walls.empty()) outer = wall_for(model, options.walls);
  if (!curved) setup.boundary[axis + "_min"] = outer;
  return setup;
}

StepRule step_rule(const CompiledSystem& system, const VerifyOptions& options, int coarsest) {
  if (options.steps) return *options.steps;
  const Model& model = *system.model;
  if (model.steps_factor > 0 && !options.stretched) return {model.steps_factor, model.steps_power};
  Setup setup = setup_for(options, model, coarsest);
  setup.time.interval = options.end;
  const double step = Solver(system, options.precision, setup).stepping().step;
  const double power = model.lag == 0 ? 2 : 3;
  return {1 / (step * std::pow(coarsest, power)), power};
}

std::int64_t step_count(const StepRule& rule, int resolution, double end) {
  const double steps = rule.factor * std::pow(resolution, rule.power) * end;
  if (!(steps > 0 && steps <= max_steps)) {
    throw InputError(
        fmt::format("verify: N = {} would take {:g} steps, but they must be more than 0 and "
                    "at most {:g}",
                    resolution, steps, max_steps));
  }
  return std::max<std::int64_t>(1, std::llround(steps));
}

}  // namespace

Verification verify(const CompiledSystem& system, const VerifyOptions& options) {
  if (!(options.end > 0 && std::isfinite(options.end))) {
    throw InputError(fmt::format("verify: the end must be positive, not {}", options.end));
  }
  const Model& model = *system.model;
  Verification result;
  result.resolutions = ladder(options, model);
  for (const std::string& name : symbol_names(model.fields)) result.fields.push_back({name});
  for (const std::string& name : symbol_names(model.reconstructed)) {
    result.gradients.push_back({"grad(" + name + ")"});
  }

  result.has_walls = !options.walls.empty() || is_curved(model.geometry);
  result.untested = untested_terms(model, options);
  const StepRule rule = step_rule(system, options, result.resolutions[0]);
  std::vector<double> work;
  for (const int resolution : result.resolutions) {
    result.steps.push_back(step_count(rule, resolution, options.end));
    work.push_back(static_cast<double>(result.steps.back()) *
                   std::pow(resolution, model.dimensions));
  }
  const double all_work = std::accumulate(work.begin(), work.end(), 0.0);

  Progress progress(options.progress);
  double done = 0;
  // The finest grid comes first, so that one too large for memory is refused at once.
  for (std::size_t rung = work.size(); rung-- > 0; done += work[rung]) {
    const int resolution = result.resolutions[rung];
    Setup setup = setup_for(options, model, resolution);
    setup.time.step = options.end / static_cast<double>(result.steps[rung]);
    Solver solver(system, options.precision, setup);
    const std::string status = fmt::format("N = {}", resolution);
    try {
      solver.advance_to(options.end, [&] {
        progress.show((done + work[rung] * solver.time() / options.end) / all_work, status);
        return true;
      });
    } catch (const RunError& error) {
      throw RunError(
          fmt::format("with {} and {} steps: {}", status, result.steps[rung], error.what()));
    }
    result.steps[rung] = solver.steps();
    for (Convergence& field : result.fields) add_errors(solver, field);
    for (Convergence& gradient : result.gradients) add_errors(solver, gradient);
  }

  const double round_off = options.precision == Precision::double_precision ? 1e-12 : 5e-7;
  for (auto* list : {&result.fields, &result.gradients}) {
    for (Convergence& each : *list) {
      each.l2_order = order_of(result.resolutions, each.l2);
      each.linf_order = order_of(result.resolutions, each.linf);
      each.exact = each.l2.back() <= round_off;
    }
  }
  return result;
}

}  // namespace detail

const Convergence& Verification::operator[](const std::string& name) const {
  std::vector<std::string> names;
  for (const auto* list : {&fields, &gradients}) {
    for (const Convergence& each : *list) {
      if (each.name == name) return each;
      names.push_back(each.name);
    }
  }
  throw InputError(detail::unknown_name("field", name, names));
}

std::vector<std::string> Verification::failures() const {
  std::vector<std::string> names;
  for (const Convergence& field : fields) {
    const bool converges =
        field.l2_order >= least_order && (has_walls || field.linf_order >= least_order);
    if (resolutions.size() > 1 && !field.exact && !converges) names.push_back(field.name);
  }
  return names;
}

}  // namespace fluxlb
