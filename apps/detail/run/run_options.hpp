// What the command line adds to a case.
#pragma once

#include <cmath>
#include <string>

#include <fluxlb/apps/detail/io/console.hpp>

namespace fluxlb::detail {

struct RunOptions {
  std::string csv;      // none, if empty
  std::string restart;  // likewise
  bool overwrite = false;
  bool progress = false;
  double wall_time = HUGE_VAL;  // the seconds on `started` at which the run stops
  Stopwatch started{};
};

}  // namespace fluxlb::detail
