#include <fluxlb/backends/detail/subdomain/scaling.hpp>

#include <cmath>

#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>

namespace fluxlb::detail {
namespace {

/// The middle of a narrow range. A wide one is shifted only by its end nearest to zero, so that its
/// small values keep their digits.
double shift_for(const std::vector<double>& values) {
  const auto [low, high] = std::ranges::minmax(values);
  if (!std::isfinite(low + high) || (low <= 0 && high >= 0)) return 0;
  const double nearest = low > 0 ? low : high;
  return high - low > std::abs(nearest) ? nearest : 0.5 * (low + high);
}

Units all_equal(const Model& model, double unit) {
  return {std::vector(model.scalars(), unit), std::vector(model.parameters.scalars.size(), unit),
          std::vector(model.coefficients.scalars.size(), unit)};
}

/// An exact solution is written in the listing's own units.
bool needs_units(const Problem& problem) {
  return problem.precision == Precision::single_precision &&
         !(problem.setup.manufactured && problem.kernel.holds_solution);
}

Units typical_sizes(const Problem& problem, const std::vector<Sample>& samples, double step) {
  Units typical = all_equal(problem.model, 0);
  const auto widen = [](std::vector<double>& sizes, const std::vector<double>& values) {
    for (std::size_t i = 0; i < values.size(); ++i)
      sizes[i] = std::max(sizes[i], std::abs(values[i]));
  };
  widen(typical.parameters, problem.parameters);
  for (const Sample& sample : samples) {
    widen(typical.fields, sample.state);
    widen(typical.coefficients, sample.coefficients);
  }
  typical.length = problem.grid.spacing;
  typical.time = step;
  return typical;
}

/// So that the kernel and the interpreter agree on them to the last bit.
void round_shifts(const Problem& problem, Scaling& scaling) {
  if (problem.precision != Precision::single_precision) return;
  const int n = problem.model.scalars();
  for (int k = 0; double& shift : scaling.shift) {
    const double unit = scaling.units.fields[k < n ? k : (k - n) / problem.model.dimensions];
    shift = unit * static_cast<double>(static_cast<float>(shift / unit));
    ++k;
  }
}

}  // namespace

Scaling Scaling::choose(Problem& problem, const std::vector<Sample>& samples,
                        const std::vector<double>& settings) {
  const Model& model = problem.model;
  Values moments = leaves(problem.graph, Op::state, model.scalars());
  const Value lambda = lattice_of(problem.graph, model, problem.variant).lambda;
  for (const Value flux : split_flux(problem.graph, model).advective)
    moments.push_back(lambda * flux);

  const Tape tape(moments);
  std::vector<std::vector<double>> met(moments.size());
  for (const Sample& sample : samples) {
    const std::vector<double> values = tape([&](const Node& leaf) {
      switch (leaf.op) {
        case Op::parameter: return problem.parameters[leaf.a];
        case Op::setting: return settings[leaf.a];
        case Op::position: return sample.position[leaf.a];
        case Op::coefficient: return leaf.b == 0 ? sample.coefficients[leaf.a] : 0.0;
        case Op::state: return leaf.a < model.declared_scalars() ? sample.state[leaf.a] : 0.0;
        default: return 0.0;
      }
    });
    for (std::size_t k = 0; k < values.size(); ++k) met[k].push_back(values[k]);
  }

  Scaling scaling{{}, all_equal(model, 1)};
  for (const std::vector<double>& values : met) scaling.shift.push_back(shift_for(values));
  if (needs_units(problem)) {
    scaling.units = choose_units(model, typical_sizes(problem, samples, settings[setting::step]));
  }
  round_shifts(problem, scaling);
  return scaling;
}

Scaling Scaling::restore(const Problem& problem, const std::vector<double>& shift,
                         const std::vector<double>& flat_units) {
  Scaling scaling{shift, all_equal(problem.model, 1)};
  Units& units = scaling.units;
  if (flat_units.size() < units.fields.size() + units.coefficients.size() + 2 ||
      std::ssize(shift) != problem.model.scalars() + problem.model.flux.size()) {
    throw InputError("the snapshot is of another system or scheme");
  }
  const auto coefficients = flat_units.end() - 2 - std::ssize(units.coefficients);
  const auto parameters = flat_units.begin() + std::ssize(units.fields);
  units = {{flat_units.begin(), parameters},
           {parameters, coefficients},
           {coefficients, flat_units.end() - 2},
           flat_units.end()[-2],
           flat_units.back()};
  if (units.parameters.size() == problem.parameters.size()) return scaling;

  // The listing has gained or lost parameters since.
  units.parameters.clear();
  for (const double value : problem.parameters) units.parameters.push_back(std::abs(value));
  units = needs_units(problem) ? choose_units(problem.model, units) : all_equal(problem.model, 1);
  return scaling;
}

std::vector<double> Scaling::flat_units() const {
  std::vector<double> flat = units.fields;
  flat.insert(flat.end(), units.parameters.begin(), units.parameters.end());
  flat.insert(flat.end(), units.coefficients.begin(), units.coefficients.end());
  flat.insert(flat.end(), {units.length, units.time});
  return flat;
}

void Scaling::retime(const Problem& problem, double factor) {
  for (std::size_t k = problem.model.scalars(); k < shift.size(); ++k) shift[k] *= factor;
  round_shifts(problem, *this);
}

void Scaling::write_shifts(const Model& model, std::vector<double>& settings) const {
  for (int i = 0; i < model.scalars(); ++i) {
    settings[setting::state_shift(i)] = shift[i];
    for (int a = 0; a < model.dimensions; ++a) {
      settings[setting::flux_shift(i, a)] = shift[model.scalars() + i * model.dimensions + a];
    }
  }
}

double Scaling::unit_of(const Node& leaf) const {
  switch (leaf.op) {
    case Op::parameter: return units.parameters[leaf.a];
    case Op::time: return units.time;
    case Op::position:
    case Op::width: return units.length;
    case Op::population: return units.fields[leaf.a];
    case Op::forcing: return units.fields[leaf.a] / units.time;
    case Op::coefficient: {
      double unit = units.coefficients[leaf.a];
      for (int a = 0; a <= time_axis; ++a)
        unit /= std::pow(a == time_axis ? units.time : units.length, order_along(leaf.b, a));
      return unit;
    }
    case Op::setting:
      if (leaf.a >= setting::flux_shift(0, 0))
        return units.fields[(leaf.a - setting::flux_shift(0, 0)) / 3];
      if (leaf.a >= setting::state_shift(0)) return units.fields[leaf.a - setting::state_shift(0)];
      if (leaf.a == setting::step || leaf.a == setting::epsilon) return units.time;
      return leaf.a == setting::spacing ? units.length : 1;
    default: return 1;
  }
}

}  // namespace fluxlb::detail
