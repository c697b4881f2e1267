// Units in which a problem's numbers are near 1, so that single precision neither overflows nor
// underflows. They are found from the laws themselves, whether or not the listing has dimensions.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

/// A positive number for each scalar of a model.
struct Units {
  std::vector<double> fields;
  std::vector<double> parameters;
  std::vector<double> coefficients;
  double length = 1;
  double time = 1;
};

/// Units near `typical` in which the model's laws keep their form: dividing every leaf by its unit
/// divides the flux by field * length / time, and the source by field / time. A typical size of
/// zero is unknown. Units are powers of two.
Units choose_units(const Model& model, const Units& typical);

}  // namespace fluxlb::detail
