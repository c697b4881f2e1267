#include <fluxlb/apps/detail/case_file/run_plan.hpp>

#include <fmt/format.h>

#include <filesystem>

#include <fluxlb/apps/detail/case_file/case_reader.hpp>
#include <fluxlb/apps/detail/io/read_file.hpp>
#include <fluxlb/apps/detail/support/escape.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/backends/detail/formula/tokens.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>

namespace fluxlb::detail {
namespace {

SteadyPlan read_steady(const CaseContext& context, const CaseEntry& table) {
  table.allow({"tolerance", "every", "fields", "accelerate"});
  SteadyPlan steady{table.at("tolerance").positive(context.parameters), 0,
                    symbol_names(context.model.fields)};
  if (const CaseEntry* every = table.find("every"))
    steady.every = every->positive(context.parameters);
  if (const CaseEntry* fields = table.find("fields")) {
    steady.names = fields->texts();
    if (steady.names.empty()) fields->fail("needs at least one name");
  }
  return steady;
}

void read_time(const CaseContext& context, const CaseEntry& table, RunPlan& plan) {
  table.allow({"start", "end", "step", "courant", "steady"});
  double& end = plan.end;
  end = table.at("end").number(context.parameters);
  TimeStep& time = plan.setup.time;
  if (const CaseEntry* start = table.find("start")) time.start = start->number(context.parameters);
  if (end < time.start) {
    table.at("end").fail(
        time.start == 0 ? fmt::format("must not be negative, but is {}", end)
                        : fmt::format("is {}, which is before the start, {}", end, time.start));
  }
  if (const CaseEntry* step = table.find("step")) time.step = step->positive(context.parameters);
  if (const CaseEntry* courant = table.find("courant")) {
    if (time.step) courant->fail("give either a step or a Courant number, not both");
    time.courant = courant->positive(context.parameters);
  }
  if (const CaseEntry* steady = table.find("steady")) {
    plan.steady = read_steady(context, *steady);
    if (const CaseEntry* accelerate = steady->find("accelerate"))
      time.accelerated = accelerate->flag();
  }
}

/// A given step that lands on every output already is left as it is, to the last bit.
double landing_interval(const RunPlan& plan) {
  std::vector<Schedule> schedules;
  schedules.reserve(plan.series.size());
  for (const SeriesPlan& series : plan.series) schedules.push_back(series.schedule);
  const double interval = common_interval(schedules, plan.end);
  const std::optional<double>& step = plan.setup.time.step;
  if (!step) return interval;
  const double steps = interval / *step;
  return std::abs(steps - std::round(steps)) <= 1e-12 * steps ? 0 : interval;
}

void read_tables(const Model& model, const std::string& path, const Overrides& overrides,
                 RunPlan& plan) {
  const CaseEntry& root = plan.source;
  Setup& setup = plan.setup;
  setup.parameters = read_parameters(model, plan.source, overrides);
  root.allow({"precision", "scheme", "parameters", "domain", "time", "initial", "background",
              "boundary", "solid", "coefficients", "relaxation", "output", "checkpoint"});
  if (const CaseEntry* scheme = root.find("scheme")) {
    setup.scheme = scheme_named(scheme->text(), scheme->key);
  }
  if (const CaseEntry* precision = root.find("precision")) {
    plan.precision = precision_named(precision->text(), precision->key);
  }
  const Constants constants = parameter_constants(model, setup);
  const Grid grid = plan.grid = read_domain(model, root, constants, setup.domain);
  const CaseContext context{model, path, constants, grid, plan.inputs};
  read_time(context, root.at("time"), plan);
  read_output(context, root, plan);
  read_conditions(context, root, setup);
  setup.time.interval = landing_interval(plan);
}

std::vector<double> read_parameter(const Model& model, const CaseEntry& entry) {
  Graph graph;
  find_scalars(graph, model, entry.name, Among::parameters, entry.key);
  try {
    return entry.numbers({});
  } catch (const InputError&) {
    for (const auto& [name, value] : parameter_constants(model, {})) {
      for (const CaseEntry& item : entry.items()) {
        if (!mentions(item.characters, name)) continue;
        entry.fail(
            fmt::format("a parameter cannot be given in terms of another; write the value of "
                        "'{}' in its place",
                        name));
      }
    }
    throw;
  }
}

void erase_member(CaseEntry& root, const std::string& table, const std::string& member) {
  for (CaseEntry& entry : root.children) {
    if (entry.name != table) continue;
    std::erase_if(entry.children, [&](const CaseEntry& child) { return child.name == member; });
  }
}

}  // namespace

Point CaseContext::point(const CaseEntry& entry) const {
  return to_point(entry.coordinates(parameters, grid.dimensions));
}

std::string CaseContext::file(const CaseEntry& entry) const {
  if (entry.text().empty()) entry.fail("the file's name is empty");
  if (entry.place == "--set") return inputs.emplace_back(with_home(entry.text()));
  const std::string written = with_home(replaced(entry.text(), "\\", "/"));
  return inputs.emplace_back(std::filesystem::path(path).parent_path() / written);
}

std::map<std::string, std::vector<double>> read_parameters(const Model& model, CaseEntry& root,
                                                           const Overrides& overrides) {
  for (const auto& [key, value] : overrides) {
    // What the new value stands in for must go.
    for (int a = 0; a < model.components; ++a) {
      const std::string name = key.substr(key.find('.') + 1);
      const std::string component = component_name(name, 1, a, model.components);
      if (key.starts_with("parameters.") &&
          std::ranges::count(symbol_names(model.parameters), component) == 0) {
        erase_member(root, "parameters", component);
      }
    }
    if (key == "time.step") erase_member(root, "time", "courant");
    if (key == "time.courant") erase_member(root, "time", "step");
    override_entry(root, key, value);
  }
  std::map<std::string, std::vector<double>> parameters;
  if (const CaseEntry* table = root.find("parameters")) {
    for (const CaseEntry& entry : table->members())
      parameters[entry.name] = read_parameter(model, entry);
  }
  parameter_values(model, parameters);
  return parameters;
}

RunPlan read_plan(const Model& model, const std::string& path, const Overrides& overrides) {
  RunPlan plan;
  together([&] {
    plan.inputs = {path};
    plan.source = parse_case_file(path);
    with_places(plan.source, [&] { read_tables(model, path, overrides, plan); });
  });
  return plan;
}

}  // namespace fluxlb::detail
