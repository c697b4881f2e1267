#include <fluxlb/backends/detail/time_step/well_posed.hpp>

#include <algorithm>
#include <cmath>
#include <string>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

/// Unit vectors along the axes and the diagonals, one of each opposite pair.
std::vector<Point> directions(int dimensions) {
  std::vector<Point> all;
  // The digits of `code` in base 3 are the signs plus 1. So 13 is zero, and 26 - code the opposite.
  for (int code = 14; code < 27; ++code) {
    const Cell signs = {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
    if (std::any_of(signs.begin() + dimensions, signs.end(), std::identity())) continue;
    const double length = std::hypot(signs[0], signs[1], signs[2]);
    all.push_back({signs[0] / length, signs[1] / length, signs[2] / length});
  }
  return all;
}

[[noreturn]] void refuse(const Model& model, const Sample& sample, const std::string& cause) {
  std::vector<std::string> values = scalar_names(model.fields, model.components);
  for (int i = 0; std::string & each : values) each += fmt::format(" = {:.4g}", sample.state[i++]);
  throw InputError("parameters",
                   fmt::format("the system is ill-posed: {} where {}. Short waves would grow "
                               "without bound, whatever the time step",
                               cause, fmt::join(values, ", ")));
}

/// " for E", if the diagonal points to a field.
std::string culprit(const Model& model, const SquareMatrix& diffusion) {
  for (int i = 0; i < diffusion.size(); ++i) {
    if (diffusion(i, i).real() >= 0) continue;
    return fmt::format(" for {}", model.fields.symbols[model.fields.owner(i)].name.view());
  }
  return "";
}

}  // namespace

void require_well_posed(const SteppingProblem& problem, const LinearLaws& laws) {
  const Model& model = *problem.declared;
  for (const Point& n : directions(model.dimensions)) {
    const SquareMatrix diffusion = laws.diffusion_along(n);
    const auto rates = eigenvalues(diffusion);
    for (const Complex rate : rates) {
      if (rate.real() >= -1e-7 * largest_modulus(rates)) continue;
      refuse(model, laws.sample,
             fmt::format("it has the negative diffusivity {:.4g}{}", rate.real(),
                         culprit(model, diffusion)));
    }

    // Rounding splits a repeated speed by up to its cube root. Diffusion may tame complex ones.
    const auto speeds = eigenvalues(laws.advection_along(n));
    const double rounding = 1e-4 * largest_modulus(speeds);
    const double k = 1e3 / problem.grid.spacing;
    for (const Complex speed : speeds) {
      if (speed.imag() <= rounding) continue;
      if (laws.growth({k * n[0], k * n[1], k * n[2]}, false) <= k * speed.imag() / 10) continue;
      refuse(model, laws.sample,
             fmt::format("it has the complex wave speeds {:.4g} +- {:.4g} i",
                         std::abs(speed.real()) > rounding ? speed.real() : 0, speed.imag()));
    }
  }
}

}  // namespace fluxlb::detail
