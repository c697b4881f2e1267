// A formula that the host evaluates point by point.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include <fluxlb/dsl/detail/graph/node.hpp>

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
  std::vector<Node> nodes_;
  mutable std::vector<double> values_;
};

}  // namespace fluxlb::detail
