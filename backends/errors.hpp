// The two ways in which a simulation fails.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace fluxlb {

/// The set-up cannot be run. Solvers exit with code 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& cause) : std::runtime_error(cause) {}
  InputError(std::string key, const std::string& cause)
      : std::runtime_error(key + ": " + cause), key_(std::move(key)) {}

  /// The entry at fault as a case file spells it, such as "boundary.y_max.u"; may be empty.
  const std::string& key() const { return key_; }

 private:
  std::string key_;
};

/// The run went wrong on the way. Solvers exit with code 1.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace fluxlb
