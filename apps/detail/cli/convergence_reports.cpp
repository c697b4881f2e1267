// The result of `converge`, as text and as JSON.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include <nlohmann/json.hpp>

#include <fluxlb/apps/detail/cli/reports.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>

namespace fluxlb::detail {
namespace {

constexpr std::array number_kinds{"probes", "totals", "fluxes"};

std::vector<int> counts_of(const Grid& grid) {
  return {grid.cells.begin(), grid.cells.begin() + grid.dimensions};
}

std::string order_and_error(const Estimate& estimate, std::size_t width) {
  const std::string order = estimate.trend == Trend::exact ? "exact"
                            : std::isnan(estimate.order)   ? "-"
                                                           : fmt::format("{:.2f}", estimate.order);
  return fmt::format("{:<{}}{:>7}{:>10.1e}", estimate.name, width, order, estimate.error);
}

const char* caveat(const Estimate& estimate) {
  return estimate.trend == Trend::unsettled ? "  not yet converging" : "";
}

}  // namespace

std::string convergence_text(const Model& model, const ConvergenceStudy& study) {
  std::string text = fmt::format("{}: estimated errors on {}\n\n", model.name.view(),
                                 in_words(study.rungs[0].grid));
  for (const Measured& rung : study.rungs) {
    text += fmt::format("{} cells: {} at t = {:.10g}, after {} steps and {:.3g} s\n",
                        fmt::join(counts_of(rung.grid), " x "), rung.is_steady ? "steady" : "done",
                        rung.time, rung.steps, rung.seconds);
  }
  std::size_t width = 6;
  for (const Estimate& each : study.fields) width = std::max(width, each.name.size());
  for (const Estimate& each : study.numbers) width = std::max(width, each.name.size());
  text +=
      fmt::format("\n{:<{}}{:>7}{:>10}  (relative, in L2)\n", "fields", width, "order", "error");
  for (const Estimate& each : study.fields)
    text += order_and_error(each, width) + caveat(each) + "\n";
  for (int kind = -1; const NumberEstimate& each : study.numbers) {
    if (std::exchange(kind, each.kind) != each.kind)
      text += fmt::format("\n{:<{}}{:>7}{:>10}{:>16}{:>16}\n", number_kinds[each.kind], width,
                          "order", "error", "value", "extrapolated");
    text += fmt::format("{}{:>16.8g}{:>16.8g}{}\n", order_and_error(each, width), each.value,
                        each.extrapolated, caveat(each));
  }

  text += "\n";
  if (study.rungs.size() == 2) text += "Two runs show no order; the second is assumed.\n";
  if (!study.is_converging)
    text += "The runs are not yet converging, so these errors are only a guess. Refine the case.\n";
  if (study.outlay) {
    text += fmt::format("An error of {:.2g} would take about {} cells and {:.2g} s.\n",
                        study.outlay->error, fmt::join(study.outlay->cells, " x "),
                        study.outlay->seconds);
  }
  return text + fmt::format("plot: {}\n", study.plot);
}

std::string convergence_json(const Model& model, const ConvergenceStudy& study) {
  using nlohmann::ordered_json;
  const auto entry = [](const Estimate& each) {
    return ordered_json{{"order", each.order},
                        {"error", each.error},
                        {"converging", each.trend != Trend::unsettled},
                        {"exact", each.trend == Trend::exact}};
  };
  ordered_json json{{"system", model.name.view()}, {"converging", study.is_converging}};
  for (const Measured& rung : study.rungs) {
    json["levels"].push_back({{"cells", counts_of(rung.grid)},
                              {"time", tidy_time(rung.time)},
                              {"steps", rung.steps},
                              {"seconds", rung.seconds}});
  }
  for (const FieldEstimate& each : study.fields)
    (json["fields"][each.name] = entry(each))["errors"] = each.errors;
  for (const char* kind : number_kinds) json[kind] = ordered_json::object();
  for (const NumberEstimate& each : study.numbers) {
    ordered_json& own = json[number_kinds[each.kind]][each.name] = entry(each);
    own["value"] = each.value;
    own["extrapolated"] = each.extrapolated;
  }
  json["needed"] = nullptr;
  if (const auto& outlay = study.outlay)
    json["needed"] = {
        {"error", outlay->error}, {"cells", outlay->cells}, {"seconds", outlay->seconds}};
  json["plot"] = study.plot;
  return json.dump(2, ' ', false, ordered_json::error_handler_t::replace);
}

}  // namespace fluxlb::detail
