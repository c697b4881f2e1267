// All that the library needs of a system, with its type erased.
#pragma once

#include <array>
#include <span>

#include <fluxlb/backends/setup.hpp>
#include <fluxlb/dsl/detail/model.hpp>

namespace fluxlb::detail {

struct Sweep;

/// A cell program compiled for one precision.
struct Kernel {
  std::span<const Node> prologue;  // what the program needs but does not compute itself
  std::span<const int> uniforms;   // nodes of the prologue that are the same in every cell
  std::span<const int> streams;    // nodes of the prologue that are stored cell by cell
  int operations = 0;              // per cell; a fused multiply-add counts as two
  void (*run)(const Sweep&) = nullptr;
};

struct CompiledScheme {
  const Model* model = nullptr;  // a baseline's is the rewritten one; null if not compiled in
  std::array<Kernel, 2> bare;    // by Precision; `run` is null if not compiled in
  std::array<Kernel, 2> forced;  // with a manufactured source
};

struct CompiledSystem {
  const Model* model = nullptr;
  std::array<CompiledScheme, 4> schemes;  // by Scheme

  /// Throws InputError if the scheme is not compiled in.
  const CompiledScheme& operator[](Scheme scheme) const;
};

}  // namespace fluxlb::detail
