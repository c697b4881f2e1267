#include <fluxlb/backends/detail/problem/sampled.hpp>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>

namespace fluxlb::detail {

Sampled::Sampled(Problem& problem, const Box& own) : problem_(problem), own_(own) {
  const Values coefficients = problem.resolved(
      leaves(problem.graph, Op::coefficient, problem.model.coefficients.scalars.size()));
  together([&] {
    for (const Value leaf : leaves_of(coefficients, kinds(Op::coefficient))) {
      if (!problem.sampled(leaf.node()).steady()) continue;
      std::vector<double> values;
      values.reserve(own.size());
      for (const Box& piece : pieces(own)) {
        const std::vector<double> part = (*this)(leaf.node(), piece, 0, 0);
        values.insert(values.end(), part.begin(), part.end());
      }
      kept_[leaf.node().a] = std::move(values);
    }
  });
}

std::vector<double> Sampled::operator()(Node leaf, const Box& box, double time, double step) const {
  const Grid& grid = problem_.grid;
  const Formula& formula = problem_.sampled(leaf);
  std::vector<double> values(box.size(), 0.0);

  if (order_along(leaf.b, time_axis) > 0) {
    if (formula.steady() || step == 0) return values;
    leaf.b -= raised(0, time_axis);
    const std::vector<double> before = (*this)(leaf, box, time - 0.5 * step, step);
    values = (*this)(leaf, box, time + 0.5 * step, step);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = (values[i] - before[i]) / step;
    return values;
  }
  for (int a = 0; a < grid.dimensions; ++a) {
    if (order_along(leaf.b, a) == 0) continue;
    const bool is_second = order_along(leaf.b, a) >= 2;
    leaf.b -= (is_second ? 2 : 1) * raised(0, a);
    const Box outer = grown(box, grid.dimensions, 1);
    const std::vector<double> around = (*this)(leaf, outer, time, step);
    if (is_second) {
      differentiate_twice(outer, around.data(), a, grid, box, values.data());
    } else {
      differentiate(outer, {around.data(), around.data()}, a, grid, box, values.data());
    }
    return values;
  }

  std::ranges::fill(values, absent);
  const auto kept = kept_.find(leaf.a);
  for_each_image(grid, box, [&](const Box& part, const Box& cells) {
    std::vector<double> samples(cells.size());
    if (kept != kept_.end() && intersection(cells, own_).size() == cells.size()) {
      copy_cells(cells, own_, kept->second.data(), cells, samples.data());
    } else {
      formula.sampler()(grid, cells, time, samples);
    }
    copy_cells(part, part, samples.data(), box, values.data());
  });
  return values;
}

}  // namespace fluxlb::detail
