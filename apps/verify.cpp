#include <fluxlb/apps/verify.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>

namespace fluxlb {
namespace detail {
namespace {

constexpr int least_resolution = 4;
constexpr double max_steps = 1e12;

/// Of a field's magnitude over the cells.
struct Norms {
  double squares = 0;
  double largest_square = 0;

  void add(double square) {
    squares += square;
    largest_square = std::max(largest_square, square);
  }
};

/// In front of those of the finer grids.
void add_errors(const Solver& solver, Convergence& field) {
  Norms error;
  Norms size;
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
      error.add(error_squared);
      size.add(size_squared);
    }
  }
  if (size.squares == 0) size = {static_cast<double>(solver.grid().box().size()), 1};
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

std::vector<int> ladder(const VerifyOptions& options, int dimensions) {
  std::vector<int> resolutions = options.resolutions;
  if (resolutions.empty())
    resolutions = dimensions < 3 ? std::vector{64, 128, 256} : std::vector{16, 32, 64};
  std::ranges::sort(resolutions);
  if (resolutions[0] < least_resolution ||
      std::ranges::adjacent_find(resolutions) != resolutions.end()) {
    throw InputError(
        fmt::format("verify: resolutions must differ, and be at least {}", least_resolution));
  }
  return resolutions;
}

Setup setup_for(const VerifyOptions& options, int dimensions, int resolution) {
  Setup setup;
  setup.scheme = options.scheme;
  setup.parameters = options.parameters;
  setup.domain = {
      {}, std::vector<double>(dimensions, 1.0), std::vector<int>(dimensions, resolution)};
  setup.relaxation = options.relaxation;
  setup.manufactured = true;
  return setup;
}

StepRule step_rule(const CompiledSystem& system, const VerifyOptions& options, int coarsest) {
  if (options.steps) return *options.steps;
  const Model& model = *system.model;
  if (model.steps_factor > 0) return {model.steps_factor, model.steps_power};
  Setup setup = setup_for(options, model.dimensions, coarsest);
  setup.time.interval = options.end;
  const double step = Solver(system, options.precision, setup).stepping().step;
  return {1 / (step * coarsest * coarsest), 2};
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
  result.resolutions = ladder(options, model.dimensions);
  for (const std::string& name : symbol_names(model.fields)) result.fields.push_back({name});
  for (const std::string& name : symbol_names(model.reconstructed)) {
    result.gradients.push_back({"grad(" + name + ")"});
  }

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
    Setup setup = setup_for(options, model.dimensions, resolution);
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
    const bool converges = field.l2_order >= least_order && field.linf_order >= least_order;
    if (resolutions.size() > 1 && !field.exact && !converges) names.push_back(field.name);
  }
  return names;
}

}  // namespace fluxlb
