// Set-ups and measures that several tests share.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "systems.hpp"

namespace fluxlb::test {

inline constexpr double pi = 3.141592653589793;

/// Cells of one `spacing`, from the origin.
inline Domain box_of(const std::vector<int>& cells, double spacing) {
  Domain domain{{}, {}, cells};
  for (const int count : cells) domain.size.push_back(count * spacing);
  return domain;
}

inline Boundary of_type(const std::string& type, const Formulas& held = {}) {
  return {type, held, {}, {}};
}

inline Setup bar_of(int cells, double from, double to, const Boundary& ends) {
  Setup setup;
  setup.domain = {{from}, {to - from}, {cells}};
  setup.boundary = {{"x_min", ends}, {"x_max", ends}};
  return setup;
}

inline Boundary closed_to(const std::string& field) { return {"", {}, {}, {field}}; }

inline std::function<double(const Point&)> ball(Point centre, double radius) {
  return [=](const Point& x) {
    return std::hypot(x[0] - centre[0], x[1] - centre[1], x[2] - centre[2]) - radius;
  };
}

inline std::function<double(const Point&)> outside(
    const std::function<double(const Point&)>& shape) {
  return [=](const Point& x) { return -shape(x); };
}

/// Solid cells are NaN, and must be so in both.
inline double largest_difference(const std::vector<double>& left,
                                 const std::vector<double>& right) {
  EXPECT_EQ(left.size(), right.size());
  double largest = 0;
  for (std::size_t i = 0; i < std::min(left.size(), right.size()); ++i) {
    if (std::isnan(left[i]) != std::isnan(right[i])) return HUGE_VAL;
    largest = std::max(largest, std::abs(left[i] - right[i]));
  }
  return largest;
}

/// Root mean square over the fluid cells.
inline double error_of(const Solver& solver, const std::string& scalar,
                       const std::function<double(const Point&)>& exact) {
  const Grid& grid = solver.grid();
  const std::vector<double> values = solver.read(scalar);
  double sum = 0;
  double count = 0;
  for (std::int64_t i = 0; i < grid.box().size(); ++i) {
    if (std::isnan(values[i])) continue;
    sum += std::pow(values[i] - exact(grid.centre(grid.box().cell(i))), 2);
    ++count;
  }
  return std::sqrt(sum / count);
}

inline std::vector<double> all_populations(const Solver& solver) {
  return solver.populations(solver.grid().box());
}

/// Between walls along y, one of which moves unsteadily, and past a pin. Periodic along x.
inline Setup stirred_flow(int nx, int ny) {
  Setup setup;
  setup.domain = box_of({nx, ny}, 1.0 / ny);
  setup.initial = {{"rho", {"1 + 0.01 * y"}},
                   {"u", {"0.05 * sin(3 * y)", "0.01 * x * y * (1 - y)"}}};
  setup.boundary = {{"y_min", of_type("wall")},
                    {"y_max", of_type("wall", {{"u", {"0.1 * sin(20 * t)", 0}}})}};
  setup.solids = {{"pin", ball({0.1, 0.45, 0}, 0.2), of_type("wall")}};
  return setup;
}

/// A gas in 3D with every kind of border, and a porosity that moves.
inline Setup stirred_gas(const std::vector<int>& cells,
                         const std::string& porosity = "0.9 + 0.1 * sin(x + 2 * y - z - 3 * t)") {
  Setup setup;
  setup.domain = box_of(cells, 0.1);
  setup.initial = {{"rho", {"1 + 0.02 * sin(5 * x + y)"}},
                   {"u", {"0.05 * y", "0.02 * cos(4 * z)", "0.03 * x * y"}},
                   {"p", {0.7}}};
  setup.coefficients = {{"porosity", {porosity}}};
  setup.boundary = {
      {"y_min", of_type("slip")},
      {"y_max", of_type("wall", {{"u", {"0.1 * sin(20 * t)", 0, 0}}, {"Temp", {0.72}}})}};
  setup.solids = {{"ball", ball({0.12, 0.33, 0.41}, 0.17), of_type("wall")}};
  return setup;
}

}  // namespace fluxlb::test
