// Expressions made ready for the interpreter.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/interpreter/interpreter.hpp>
#include <fluxlb/backends/detail/platform/buffer.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>

namespace fluxlb::detail {

class Routine {
 public:
  Routine() = default;
  /// What depends on parameters and settings alone is folded into numbers, with `constants`. Throws
  /// InputError if the rest needs more registers than the interpreter has.
  Routine(const Values& results, const LeafValues& constants);

  const Code& code() const { return code_; }
  int size() const { return code_.result_count; }
  /// The leaves that the interpreter cannot find itself, in the order in which it expects them.
  const std::vector<Node>& inputs() const { return inputs_; }

  /// Copies from the device.
  std::vector<Step> steps() const { return steps_.download<Step>(); }
  std::vector<int> results() const { return results_.download<int>(); }

 private:
  Buffer steps_;
  Buffer results_;
  Code code_;
  std::vector<Node> inputs_;
};

}  // namespace fluxlb::detail
