#include <fluxlb/backends/detail/time_step/linear_laws.hpp>

#include <algorithm>
#include <cmath>

#include <fluxlb/dsl/detail/graph/derivative.hpp>
#include <fluxlb/dsl/detail/scheme/flux_split.hpp>

namespace fluxlb::detail {
namespace {

/// Puts in the parameters' values, so that a term that is switched off drops out, and writes the
/// reconstructed gradients in terms of Op::state_gradient, which here is that of Q.
Substitution in_state_and_numbers(Graph& graph, const Model& model,
                                  const std::vector<double>& parameters) {
  Values numbers;
  for (const double each : parameters) numbers.push_back(graph.constant(each));
  Substitution substitution;
  substitution.set(Op::parameter, numbers);

  const Values reconstructed = substitution(values_of(graph, model.reconstructed.scalars));
  for (int a = 0; a < model.dimensions; ++a) {
    Tangent along;
    for (int i = 0; i < model.scalars(); ++i) {
      along.seed(graph.leaf(Op::state, i), graph.leaf(Op::state_gradient, i, a));
    }
    for (int k = 0; const Value v : along(reconstructed)) {
      substitution.set(graph.leaf(Op::gradient, k++, a), v);
    }
  }
  return substitution;
}

/// The scalars that keep one Newton step from being exact. Those without a source stand still
/// during it, so drag is linear although it divides by the density.
std::vector<int> nonlinear_scalars(const Values& source, const Matrix& jacobian) {
  std::vector<int> scalars;
  const int n = static_cast<int>(source.size());
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      if (source[j].is_zero()) continue;
      for (const Value leaf : leaves_of({jacobian[i][j]}, kinds(Op::state))) {
        const int k = leaf.node().a;
        if (!source[k].is_zero()) scalars.insert(scalars.end(), {i, j, k});
      }
    }
  }
  std::ranges::sort(scalars);
  scalars.erase(std::unique(scalars.begin(), scalars.end()), scalars.end());
  return scalars;
}

SquareMatrix restricted(const SquareMatrix& matrix, const std::vector<int>& scalars) {
  SquareMatrix part(static_cast<int>(scalars.size()));
  for (int i = 0; i < part.size(); ++i) {
    for (int j = 0; j < part.size(); ++j) part(i, j) = matrix(scalars[i], scalars[j]);
  }
  return part;
}

/// Moving populations that carry only a share of a scalar must be that much faster to hold its
/// waves. For the same accuracy, diffusion needs the root of that, and it also steadies the waves.
SquareMatrix as_felt(SquareMatrix matrix, const LinearLaws& laws) {
  for (int j = 0; j < matrix.size(); ++j) {
    const double share = laws.shares[j];
    const double felt = laws.diffusion[0](j, j) != 0.0 ? std::sqrt(share) : share;
    for (int i = 0; i < matrix.size() && share > 0; ++i) matrix(i, j) /= felt;
  }
  return matrix;
}

void find_speeds_and_diffusivities(LinearLaws& laws) {
  const int d = static_cast<int>(laws.advection.size());
  for (int a = 0; a < d; ++a) {
    const auto speeds = eigenvalues(as_felt(laws.advection[a], laws));
    laws.wave_speed = std::max(laws.wave_speed, largest_modulus(speeds));
    double mean = 0;
    for (const Complex speed : speeds) mean += speed.real() / static_cast<double>(speeds.size());
    laws.drift = std::max(laws.drift, std::abs(mean));

    const auto rates = eigenvalues(as_felt(laws.diffusion[a * d + a], laws));
    const double rounding = 1e-12 * largest_modulus(rates);
    for (const Complex rate : rates) {
      if (std::abs(rate) > rounding) laws.diffusivities.push_back(std::abs(rate));
    }
  }
  std::ranges::sort(laws.diffusivities);
}

}  // namespace

SquareMatrix LinearLaws::advection_along(const Point& k) const {
  SquareMatrix sum(source_jacobian.size());
  for (int a = 0; const SquareMatrix& each : advection) sum.add(k[a++], each);
  return sum;
}

SquareMatrix LinearLaws::diffusion_along(const Point& k) const {
  const int d = static_cast<int>(advection.size());
  SquareMatrix sum(source_jacobian.size());
  for (int ab = 0; ab < d * d; ++ab) sum.add(k[ab / d] * k[ab % d], diffusion[ab]);
  return sum;
}

double LinearLaws::growth(const Point& k, bool with_source) const {
  SquareMatrix symbol = with_source ? source_jacobian : SquareMatrix(source_jacobian.size());
  symbol.add({0, -1}, advection_along(k)).add(-1, diffusion_along(k));
  return largest_real_part(eigenvalues(symbol));
}

double leaf_at(const Node& leaf, const Sample& sample, const std::vector<double>& parameters) {
  switch (leaf.op) {
    case Op::parameter: return parameters[leaf.a];
    case Op::time: return sample.time;
    case Op::position: return sample.position[leaf.a];
    case Op::coefficient: return leaf.b == 0 ? sample.coefficients[leaf.a] : 0;
    case Op::state: return leaf.a < std::ssize(sample.state) ? sample.state[leaf.a] : 0;
    case Op::closure: return sample.closures[leaf.a];
    default: return 0;
  }
}

Linearizer::Linearizer(const Model& model, const std::vector<double>& parameters) : model_(&model) {
  const int n = model.scalars();
  const int d = model.dimensions;
  Graph graph(model.nodes.view());
  Substitution plain = in_state_and_numbers(graph, model, parameters);
  const FluxSplit split = split_flux(graph, model);
  const Values level = plain(split.closures_at(leaves(graph, Op::state_gradient, n, d)));
  if (!level.empty()) closures_ = Tape(level);
  const Values flux = plain(split.linear);
  const Values source = plain(values_of(graph, model.source));

  Values values = source;
  values.insert(values.end(), flux.begin(), flux.end());
  for (const Watched& each : model.watched) values.push_back(plain(graph[each.node]));
  for (int i = 0; i < n; ++i) values.push_back(plain(split.continuous.share(i)));
  values_ = Tape(values);
  depends_on_time_ = std::ranges::any_of(values, [](Value x) { return x.uses(kinds(Op::time)); });

  const Values state = leaves(graph, Op::state, n);
  const Values gradients = leaves(graph, Op::state_gradient, n, d);
  const Matrix source_by_state = jacobian(source, state);
  const Matrix flux_by_state = jacobian(flux, state);
  const Matrix flux_by_gradient = jacobian(flux, gradients);
  const Matrix source_by_gradient =
      jacobian(plain(values_of(graph, model.gradient_source)), gradients);
  nonlinear_ = nonlinear_scalars(source, source_by_state);

  Values entries;
  const auto add_matrix = [&](const auto& entry) {
    for (int ij = 0; ij < n * n; ++ij) entries.push_back(entry(ij / n, ij % n));
  };
  add_matrix([&](int i, int j) { return source_by_state[i][j]; });
  for (int a = 0; a < d; ++a) {
    add_matrix([&](int i, int j) {
      return flux_by_state[i * d + a][j] - source_by_gradient[i][j * d + a];
    });
  }
  for (int ab = 0; ab < d * d; ++ab) {
    add_matrix([&](int i, int j) { return -flux_by_gradient[i * d + ab / d][j * d + ab % d]; });
  }
  derivatives_ = Tape(entries);
  has_nonlinear_diffusion_ = std::any_of(entries.end() - n * n * d * d, entries.end(), [](Value x) {
    return x.uses(kinds(Op::state, Op::closure));
  });
}

std::optional<LinearLaws> Linearizer::sheared(Sample sample,
                                              const std::vector<double>& slopes) const {
  if (sample.closures.empty()) return {};
  sample.closures = closures_([&](const Node& leaf) {
    return leaf.op == Op::state_gradient ? slopes[leaf.a] : leaf_at(leaf, sample, {});
  });
  return (*this)(sample);
}

std::optional<LinearLaws> Linearizer::operator()(Sample sample) const {
  const int n = model_->scalars();
  const int d = model_->dimensions;
  const auto leaf = [&](const Node& node) { return leaf_at(node, sample, {}); };
  const auto finite = [](double x) { return std::isfinite(x); };
  if (sample.closures.empty()) sample.closures = closures_(leaf);
  const std::vector<double> values = values_(leaf);
  if (!std::ranges::all_of(sample.state, finite) || !std::ranges::all_of(values, finite)) return {};

  LinearLaws laws;
  laws.sample = sample;
  laws.source.assign(values.begin(), values.begin() + n);
  laws.shares.assign(values.end() - n, values.end());
  for (int at = n + n * d; const Watched& each : model_->watched) {
    const double value = values[at++];
    if (each.sign == Sign::any) continue;
    if (value < 0) return {};
    laws.positive.push_back(value);
  }

  const std::vector<double> entries = derivatives_(leaf);
  auto next = [&, at = 0]() mutable {
    SquareMatrix matrix(n);
    // A kink, such as that of |u| at rest, has no derivative and limits nothing.
    for (int ij = 0; ij < n * n; ++ij, ++at) {
      matrix(ij / n, ij % n) = finite(entries[at]) ? entries[at] : 0;
    }
    return matrix;
  };
  laws.source_jacobian = next();
  for (int a = 0; a < d; ++a) laws.advection.push_back(next());
  for (int ab = 0; ab < d * d; ++ab) laws.diffusion.push_back(next());

  find_speeds_and_diffusivities(laws);
  laws.source_rates = eigenvalues(laws.source_jacobian);
  if (has_nonlinear_source()) {
    laws.nonlinear_rate =
        largest_modulus(eigenvalues(restricted(laws.source_jacobian, nonlinear_)));
  }
  return laws;
}

}  // namespace fluxlb::detail
