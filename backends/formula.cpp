#include <fluxlb/backends/formula.hpp>

#include <fmt/format.h>

namespace fluxlb {

// The shortest text that reads back as the same number.
Formula::Formula(double number) : text_(fmt::format("{}", number)) {}

Formula Formula::from_function(std::function<double(const Point&)> function) {
  return from_sampler([function = std::move(function)](const Grid& grid, const Box& box,
                                                       double /*time*/, std::span<double> values) {
    for (std::int64_t i = 0; i < box.size(); ++i) values[i] = function(grid.centre(box.cell(i)));
  });
}

Formula Formula::from_sampler(Sampler sampler, bool steady) {
  Formula formula("");
  formula.sampler_ = std::move(sampler);
  formula.steady_ = steady;
  return formula;
}

}  // namespace fluxlb
