#include <fluxlb/apps/detail/converge/measure.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include <fluxlb/apps/detail/converge/resample.hpp>
#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/apps/detail/run/steady_check.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/apps/output.hpp>

namespace fluxlb::detail {
namespace {

/// Says whether it stopped at a steady state.
bool run_to_end(Solver& solver, const RunPlan& plan, bool shows_progress) {
  Progress progress(shows_progress);
  const double start = solver.time();
  const std::string status = fmt::format("{} cells", fmt::join(solver.setup().domain.cells, " x "));
  const auto proceed = [&] {
    progress.show((solver.time() - start) / (plan.end - start), status);
    return true;
  };
  if (plan.steady) {
    const double tolerance = plan.steady->tolerance;
    const double every = steady_interval(plan, solver);
    SteadyCheck check(solver, plan.steady->names);
    while (!solver.advance_towards(plan.end, solver.time() + every, proceed)) {
      if (check.look() <= tolerance && check.drivers_have_settled(plan.end, tolerance)) return true;
    }
  }
  solver.advance_to(plan.end, proceed);
  refuse_accelerated_transient(solver);
  return false;
}

class NumberReader {
 public:
  NumberReader(const Solver& solver, const RunPlan& plan) : solver_(solver) {
    for (std::size_t a = 0; a < plan.setup.domain.size.size(); ++a) {
      depth_ *= plan.setup.domain.size[a] / solver.setup().domain.size[a];
      volume_ *= plan.setup.domain.size[a];
    }
    const Names fields = symbol_names(solver.system().model->fields);
    Names summed = fields;
    for (const SeriesPlan& series : plan.series) {
      if (series.kind == SeriesPlan::Kind::probe) add_probe(series);
      if (series.kind == SeriesPlan::Kind::totals) summed = series.names;
    }
    for (const std::string& name : summed) add_total(name);
    add_fluxes(fields);
  }

  std::vector<MeasuredNumber> numbers;

 private:
  static double largest(const std::vector<double>& values) {
    double size = 0;
    for (const double value : values) size = std::fmax(size, std::abs(value));
    return size;
  }

  void add_probe(const SeriesPlan& series) {
    const Point& at = series.points[0];
    for (const std::string& name : or_everything(solver_, series.names)) {
      const std::vector<double> all = solver_.read(name);
      const double scale = largest(all);
      const std::vector<double> linear = probe(solver_, at, {name});
      for (int k = 0; const std::string& scalar : solver_.components(name)) {
        const Places places{{{at[0]}, {at[1]}, {at[2]}}};
        const auto first = all.begin() + k * solver_.grid().box().size();
        const double smooth = resampled(
            solver_.grid(), {first, first + solver_.grid().box().size()}, places, Reach::beyond)[0];
        numbers.push_back(
            {MeasuredNumber::probe, series.name + "." + scalar, linear[k++], smooth, scale});
      }
    }
  }

  void add_total(const std::string& name) {
    const double scale = volume_ * largest(solver_.read(name));
    const std::vector<double> totals = solver_.totals({name});
    for (int k = 0; const std::string& scalar : solver_.components(name)) {
      const double total = depth_ * totals[k++];
      numbers.push_back({MeasuredNumber::total, scalar, total, total, scale});
    }
  }

  /// A flux is a difference of populations, which carry a field across the box in about its cells'
  /// count of steps.
  void add_fluxes(const Names& fields) {
    const std::vector<BoundaryFlux> fluxes = solver_.boundary_fluxes();
    const double per_time =
        volume_ / solver_.stepping().step / std::ranges::max(solver_.grid().cells);
    std::vector<double> scales;
    for (const std::string& name : fields)
      scales.insert(scales.end(), solver_.components(name).size(),
                    per_time * largest(solver_.read(name)));
    for (const BoundaryFlux& each : fluxes) {
      for (int k = 0; const std::string& scalar : components(solver_, fields)) {
        const double flux = depth_ * each.flux[k];
        numbers.push_back(
            {MeasuredNumber::flux, each.name + "." + scalar, flux, flux, scales[k++]});
      }
    }
  }

  const Solver& solver_;
  double depth_ = 1;
  double volume_ = 1;
};

}  // namespace

Measured measure(const CompiledSystem& system, const RunPlan& plan, const Setup& setup,
                 bool shows_progress) {
  const Stopwatch watch;
  Solver solver(system, plan.precision, setup);
  for (const SeriesPlan& series : plan.series)
    at_key(series.key, [&] { components(solver, series.names); });
  const bool is_steady = run_to_end(solver, plan, shows_progress);
  Measured measured{solver.grid(),
                    solver.time(),
                    solver.steps(),
                    watch.seconds(),
                    is_steady,
                    {},
                    NumberReader(solver, plan).numbers};
  for (const std::string& name : fields_and_quantities(*system.model)) {
    MeasuredField& field =
        measured.fields.emplace_back(MeasuredField{name, solver.components(name), {}});
    const std::vector<double> all = solver.read(name);
    for (auto first = all.begin(); first != all.end(); first += solver.grid().box().size())
      field.values.emplace_back(first, first + solver.grid().box().size());
  }
  return measured;
}

}  // namespace fluxlb::detail
