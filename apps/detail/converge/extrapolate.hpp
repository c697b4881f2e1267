// Richardson's extrapolation of a ladder's runs, and the error that it shows in the case's own.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/converge/measure.hpp>

namespace fluxlb::detail {

enum class Trend {
  converging,
  assumed,  // two runs show no order
  exact,    // they agree to round-off
  unsettled
};

struct Estimate {
  std::string name;
  Trend trend = Trend::unsettled;
  double order = 0;  // as observed; NaN if there is none
  double rate = 2;   // the order that is extrapolated with
  double error = 0;  // on the case's own grid
};

/// Its errors are relative, in L2.
struct FieldEstimate : Estimate {
  std::vector<double> errors;  // by rung
  MeasuredField extrapolated;
};

/// Its error is absolute.
struct NumberEstimate : Estimate {
  MeasuredNumber::Kind kind = MeasuredNumber::probe;
  double value = 0;
  double extrapolated = 0;
};

/// Of entry `k` in each run. `own` has the grid of the first rung.
FieldEstimate estimate_field(const std::vector<Measured>& rungs, const Measured& own, std::size_t k,
                             double round_off);
NumberEstimate estimate_number(const std::vector<Measured>& rungs, const Measured& own,
                               std::size_t k, double round_off);

}  // namespace fluxlb::detail
