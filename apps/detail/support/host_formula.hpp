// A formula that the host evaluates point by point.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include <fluxlb/backends/grid.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>

namespace fluxlb::detail {

using Constants = std::map<std::string, double>;

/// One object serves one thread.
class HostFormula {
 public:
  /// Throws InputError at `key`.
  HostFormula(const std::string& text, const Constants& constants,
              const std::vector<std::string>& variables, const std::string& key);

  double operator()(std::span<const double> variables = {}) const;

 private:
  Tape tape_;
  mutable std::vector<double> scratch_;
};

}  // namespace fluxlb::detail
