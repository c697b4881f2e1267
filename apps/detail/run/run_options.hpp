// What the command line adds to a case.
#pragma once

#include <string>

namespace fluxlb::detail {

struct RunOptions {
  std::string csv;      // none, if empty
  std::string restart;  // likewise
  bool overwrite = false;
  bool progress = false;
};

}  // namespace fluxlb::detail
