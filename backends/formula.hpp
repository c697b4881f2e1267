// A number that may vary in space and time.
#pragma once

#include <functional>
#include <span>
#include <string>

#include <fluxlb/backends/grid.hpp>

namespace fluxlb {

/// Fills `values` with one number for each cell of `box`.
using Sampler =
    std::function<void(const Grid& grid, const Box& box, double time, std::span<double> values)>;

/// A number, a text such as "0.1 * sin(2 * pi * y)" in x, y, z, t and the system's parameters, or
/// host code. Host code serves for initial data and coefficient fields, not for boundaries.
class Formula {
 public:
  // NOLINTBEGIN(google-explicit-constructor): a set-up reads like a case file.
  Formula(double number);
  Formula(int number) : Formula(static_cast<double>(number)) {}
  Formula(std::string text) : text_(std::move(text)) {}
  Formula(const char* text) : text_(text) {}
  // NOLINTEND(google-explicit-constructor)

  static Formula from_function(std::function<double(const Point&)> function);
  /// A sampler that is not `steady` is called again at every step.
  static Formula from_sampler(Sampler sampler, bool steady = true);

  const std::string& text() const { return text_; }
  const Sampler& sampler() const { return sampler_; }
  bool steady() const { return steady_; }

 private:
  std::string text_;
  Sampler sampler_;
  bool steady_ = true;
};

}  // namespace fluxlb
