#include <fluxlb/apps/detail/cli/starter.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <span>

#include <fluxlb/apps/detail/support/escape.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/backends/detail/problem/boundary_kinds.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>
#include <fluxlb/backends/detail/time_step/choose_stepping.hpp>
#include <fluxlb/backends/detail/time_step/chosen_parameters.hpp>
#include <fluxlb/dsl/detail/model/reachable_nodes.hpp>

namespace fluxlb::detail {
namespace {

std::string in_quotes(const std::string& text) {
  return '"' + replaced(replaced(replaced(text, "\\", "\\\\"), "\"", "\\\""), "\n", "\\n") + '"';
}

std::string as_key(const std::string& name) {
  const auto bare = [](unsigned char c) { return c < 128 && (std::isalnum(c) || c == '_'); };
  return std::ranges::all_of(name, bare) ? name : in_quotes(name);
}

std::string quoted_list(Names names) {
  std::ranges::transform(names, names.begin(), in_quotes);
  return fmt::format("{}", fmt::join(names, ", "));
}

std::string per_axis(const Model& model, double value) {
  return fmt::format("[{}]", fmt::join(std::vector(model.dimensions, value), ", "));
}

Names as_texts(std::span<const double> numbers) {
  Names texts;
  for (const double number : numbers) texts.push_back(fmt::format("{}", number));
  return texts;
}

/// A line `name = value` for each symbol, given the value of each scalar.
std::string assignments(std::span<const Symbol> symbols, const Names& values) {
  std::string text;
  for (const Symbol& symbol : symbols) {
    const auto own = std::span(values).subspan(symbol.first, symbol.size);
    text += fmt::format("{} = {}\n", as_key(std::string(symbol.name.view())),
                        symbol.rank == 0 ? own[0] : fmt::format("[{}]", fmt::join(own, ", ")));
  }
  return text;
}

double bump_height(const Model& model) {
  const double reference = model.fields.scalars[0];
  return reference == 0 ? 0.1 : 0.1 * std::abs(reference);
}

/// 1, or the round time that a few seconds' work reaches, if that is less.
double starter_end(const Model& model, const Setup& setup, int cells) {
  constexpr double updates = 3e8;  // of a scalar in a cell
  SteppingProblem problem;
  const auto flat = std::make_unique<Model>(flattened(model));
  problem.declared = problem.model = flat.get();
  problem.parameters = parameter_values(model, setup.parameters);
  problem.grid =
      with_cells(grid_for(model),
                 {{}, std::vector(model.dimensions, 1.0), std::vector(model.dimensions, cells)});
  problem.samples.resize(2);
  for (Sample& sample : problem.samples) {
    sample.state.assign(model.fields.scalars.begin(), model.fields.scalars.end());
    sample.coefficients.assign(model.coefficients.scalars.begin(),
                               model.coefficients.scalars.end());
  }
  problem.samples[1].state[0] += bump_height(model);
  try {
    const double steps = updates / static_cast<double>(problem.grid.box().size() * model.scalars());
    problem.parameters = with_chosen_parameters(problem);
    const double reach = std::min(1.0, steps * choose_stepping(problem).step);
    const double decade = std::pow(10, std::floor(std::log10(reach)));
    return tidy_time(decade * (reach >= 5 * decade ? 5 : reach >= 2 * decade ? 2 : 1));
  } catch (const InputError&) {
    return 1;  // running the case will name the cause
  }
}

std::string initial_table(const Model& model) {
  Names values = as_texts(uniform_state(model));
  Names squares;
  for (const std::string& axis : axis_names(model.dimensions))
    squares.push_back("(" + axis + " - 0.5)^2");
  const double reference = model.fields.scalars[0];
  values[0] = fmt::format("\"{} + {:g} * exp(-50 * ({}))\"", reference, bump_height(model),
                          fmt::join(squares, " + "));

  Names stand_ins;
  for (const Symbol& quantity : model.quantities.symbols) {
    const Node& node = model.nodes[model.quantities.scalars[quantity.first]];
    if ((node.uses & gradient_kinds) == 0) stand_ins.emplace_back(quantity.name.view());
  }
  std::string text =
      "# Numbers, formulas in the position and the parameters, or { file = \"...\" }.\n";
  if (!stand_ins.empty()) {
    text += fmt::format("# Named quantities may stand in for fields if they fix the state: {}.\n",
                        quoted_list(stand_ins));
  }
  const auto given = std::ranges::count(model.fields.symbols, false, &Symbol::lagging);
  return text + "[initial]\n" + assignments(model.fields.symbols.view().first(given), values);
}

std::string coefficient_table(const Model& model) {
  if (model.coefficients.symbols.empty()) return "";
  return fmt::format(
      R"(
# Numbers, formulas in the position and t, or shapes:
# {{ shape = {{ type = "sphere", centre = {}, radius = 0.2 }}, inside = 0.1, outside = 1 }}
[coefficients]
{})",
      per_axis(model, 0.5),
      assignments(model.coefficients.symbols.view(), as_texts(model.coefficients.scalars.view())));
}

std::string boundary_tables(const Model& model) {
  const Names kinds = named_kinds(model);
  const Names fields = symbol_names(model.fields);
  const std::string condition = kinds.empty() ? fmt::format("no_flux = [{}]", quoted_list(fields))
                                              : "type = " + in_quotes(kinds[0]);
  const std::string outer = fmt::format(
      "\n# The face at radius 0 needs no table.\n[boundary.{}_max]\ntype = \"symmetry\"\n",
      "xyz"[model.dimensions - 1]);
  return (is_curved(model.geometry) ? outer : "") + fmt::format(R"(
# An axis is periodic unless both of its faces have a table. A table may hold fields or quantities
# (NAME = ...), give fluxes (flux.FIELD = ...), list fields under no_flux, and start from a type:
# {0}.
#[boundary.x_min]
#{1}
#[boundary.x_max]
#{1}

# A solid takes the same conditions. Its shape is a box, sphere, cylinder, formula, stl or voxels.
#[solid.obstacle]
#shape = {{ type = "sphere", centre = {2}, radius = 0.1 }}
#{1}
)",
                                                                quoted_list(boundary_kinds(model)),
                                                                condition, per_axis(model, 0.25));
}

std::string output_tables(const Model& model, double end) {
  return fmt::format(R"(
# Open fields.pvd in ParaView. The directory is this file's name with "_out", unless one is given.
[output]
#directory = "out"
every = {5:g}
fields = [{0}]

[output.picture.view]
field = {1}

[output.totals]

#[output.probe.middle]
#at = {2}
#every = {6:g}

#[output.line.diagonal]
#from = {3}
#to = {4}

# Through each face and solid: forces and heat flow.
#[output.fluxes]

# Besides the one at the end; go on from it with --restart.
#[checkpoint]
#minutes = 30
)",
                     quoted_list(fields_and_quantities(model)),
                     in_quotes(symbol_names(model.fields)[0]), per_axis(model, 0.5),
                     per_axis(model, 0), per_axis(model, 1), end / 10, end / 100);
}

}  // namespace

std::string starter_case(const Model& model, const Setup& setup, Precision precision) {
  constexpr std::array cells{400, 128, 32};
  const double end = starter_end(model, setup, cells[model.dimensions - 1]);
  return fmt::format(
             R"(# A case for {}. Run it with: SOLVER run FILE
precision = "{}"
scheme = "{}"

[parameters]
{}
# Cells have their values at their centres.{}
[domain]
origin = {}
size = {}
cells = {}
#stretch.x = {{ fine = [[0.4, 0.6]], width = 0.005, growth = 1.05 }}  # or a formula in s

# The step is chosen, unless `step` or `courant` is given.
[time]
end = {:g}
#steady = {{ tolerance = 1e-6 }}

)",
             in_quotes(std::string(model.name.view())), in_words(precision), in_words(setup.scheme),
             assignments(model.parameters.symbols.view(),
                         as_texts(parameter_values(model, setup.parameters))),
             is_curved(model.geometry) ? " The last axis is the radius." : "", per_axis(model, 0),
             per_axis(model, 1), per_axis(model, cells[model.dimensions - 1]), end) +
         initial_table(model) + coefficient_table(model) + boundary_tables(model) +
         output_tables(model, end);
}

}  // namespace fluxlb::detail
