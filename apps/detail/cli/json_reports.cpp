// Results for programs to read. A number that does not exist is null.
#include <nlohmann/json.hpp>

#include <fluxlb/apps/detail/cli/reports.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/backends/detail/kernel/compiled_system.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

using Json = nlohmann::ordered_json;

Json heading(const Model& model, Scheme scheme, Precision precision) {
  return {{"system", model.name.view()},
          {"scheme", in_words(scheme)},
          {"precision", in_words(precision)}};
}

std::string text_of(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace);
}

Json errors_of(const std::vector<Convergence>& list) {
  Json json = Json::object();
  for (const Convergence& each : list) {
    json[each.name] = {{"l2", each.l2},
                       {"linf", each.linf},
                       {"l2_order", each.l2_order},
                       {"linf_order", each.linf_order},
                       {"exact", each.exact}};
  }
  return json;
}

}  // namespace

std::string verification_json(const Model& model, const VerifyOptions& options,
                              const Verification& result) {
  Json json = heading(model, options.scheme, options.precision);
  json["end"] = options.end;
  json["resolutions"] = result.resolutions;
  json["steps"] = result.steps;
  json["fields"] = errors_of(result.fields);
  json["gradients"] = errors_of(result.gradients);
  json["untested"] = result.untested;
  json["passed"] = result.passed();
  return text_of(json);
}

std::string run_json(const Solver& solver, const RunSummary& summary) {
  constexpr std::array endings{"end", "steady", "signal", "wall_time"};
  const Grid& grid = solver.grid();
  Json json = heading(*solver.system().model, solver.setup().scheme, solver.precision());
  json["cells"] = std::vector(grid.cells.begin(), grid.cells.begin() + grid.dimensions);
  json["stopped_by"] = endings[static_cast<int>(summary.ending)];
  json["time"] = tidy_time(solver.time());
  json["steps"] = solver.steps();
  json["step"] = solver.stepping().step;
  json["step_reason"] = solver.stepping().reason;
  for (const FieldRelaxation& field : relaxation_by_field(solver)) {
    json["fields"][field.name] = {{"tau", field.tau},
                                  {"tau_even", field.tau_even},
                                  {"numerical_diffusivity", field.numerical_diffusivity}};
  }
  json["weights"] = solver.stepping().weights.empty() ? Json() : Json(solver.stepping().weights);
  json["seconds"] = summary.seconds;
  json["mlups"] = summary.mlups;
  json["directory"] = summary.directory.empty() ? Json() : Json(summary.directory);
  json["checkpoint"] = summary.checkpoint.empty() ? Json() : Json(summary.checkpoint);
  return text_of(json);
}

std::string bench_json(const BenchResult& result) {
  Json json = {{"cells", result.grid.box().size()},
               {"scalars", result.scalars},
               {"ranks", Runtime::ranks()},
               {"threads", Runtime::threads()},
               {"bytes_per_cell", result.bytes_per_cell},
               {"flops_per_cell", result.operations_per_cell},
               {"steps_per_pass", result.steps_per_pass},
               {"gb_per_s", result.gb_per_s()}};
  const auto add = [&](const std::string& name, const Spread& spread) {
    json[name] = spread.median;
    json[name + "_range"] = {spread.low, spread.high};
  };
  add("mlups", result.mlups);
  add("update_gb_per_s", result.update_gb_per_s);
  add("triad_gb_per_s", result.triad_gb_per_s);
  add("share_of_update", result.share_of_update);
  add("share_of_triad", result.share_of_triad);
  add("blocked_mlups", result.blocked_mlups);
  add("blocked_share_of_update", result.blocked_share_of_update);
  json["watch_share"] = result.health_check_share;
  json["halo_seconds"] = result.halo_seconds;
  return json.dump();  // in one line, which a script may append to a log
}

}  // namespace fluxlb::detail
