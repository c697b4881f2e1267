// All that the library needs of a system, with its type erased.
#pragma once

#include <array>
#include <span>

#include <fluxlb/backends/setup.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

struct Sweep;

/// A cell program compiled for one precision.
struct Kernel {
  std::span<const Node> prologue;               // what the program needs but does not compute
  std::array<std::span<const int>, 4> hoisted;  // the prologue's nodes in each table, by Access
  int operations = 0;                           // per cell; a fused multiply-add counts as two
  bool holds_solution = false;                  // it can compute the manufactured source itself
  /// With more than one lane, `run` works on the calling thread. With one, it launches itself.
  int lanes = 0;
  void (*run)(const Sweep&) = nullptr;
  std::array<int, 4> solution_entries{};  // the first of each table, which serve only that source
};

struct CompiledScheme {
  const Model* model = nullptr;       // a baseline's is the rewritten one; null if not compiled in
  std::array<Kernel, 2> bare{};       // by Precision; `run` is null if not compiled in
  std::array<Kernel, 2> forced{};     // with a manufactured source
  const Model* verified = nullptr;    // that those run, or null for `model`
  std::array<Kernel, 2> stretched{};  // for cells that are not cubes; a baseline has none
};

struct CompiledSystem {
  const Model* model = nullptr;
  std::array<CompiledScheme, 4> schemes;  // by Scheme
  const Model* verified = nullptr;  // as declared, for a manufactured source; null for `model`

  /// Throws InputError if the scheme is not compiled in.
  const CompiledScheme& operator[](Scheme scheme) const;
};

}  // namespace fluxlb::detail
