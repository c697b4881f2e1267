// Unrolls a program into the update of one cell, or of one pack of cells. `Code::program` is the
// program; a `Site` gives it populations and tables.
#pragma once

#include <type_traits>
#include <utility>

#include <fluxlb/dsl/detail/graph/operations.hpp>
#include <fluxlb/dsl/detail/program/program.hpp>

namespace fluxlb::detail {

/// Device code cannot refer to a host's constexpr object, but it can to a template argument.
template <int value>
inline constexpr int constant = value;

/// One instantiation serves all instructions of a kind; inlining makes the labels constants.
template <Access access, Op op, class Site, class T>
FLUXLB_INLINE T execute(const Site& site, [[maybe_unused]] int first, [[maybe_unused]] int second,
                        [[maybe_unused]] T a, [[maybe_unused]] T b, [[maybe_unused]] T c) {
  if constexpr (access == Access::compute && is_costly(op) && !std::is_floating_point_v<T>) {
    return Site::costly(op, a, b);
  } else if constexpr (access == Access::compute) {
    return compute<op>(a, b, c);
  } else if constexpr (access == Access::load) {
    return site.population(first, second);
  } else if constexpr (access == Access::rest) {
    return site.population(first, 0) += a;
  } else if constexpr (access == Access::exchange) {
    // Each leaves through the face that the other came in by.
    auto& down = site.population(first, 1 + 2 * second);
    auto& up = site.population(first, 2 + 2 * second);
    const T going_down = down + a;
    down = up + b;
    return up = going_down;
  } else {
    return site.template table<access>(first);
  }
}

/// nvcc copies the whole of a constant whenever it reads a part, so the code is read in blocks.
inline constexpr int block_size = 64;
struct CodeBlock {
  Instruction items[block_size];
};

template <class Code, int block>
inline constexpr CodeBlock code_block = [] {
  CodeBlock part;
  for (int k = 0; k < block_size; ++k)
    part.items[k] = Code::program.code.items[block * block_size + k];
  return part;
}();

template <class Code, int i>
inline constexpr Instruction instruction = code_block<Code, i / block_size>.items[i % block_size];

/// Runs the instructions from `first` on. `v` has their values, from 1.
template <class Code, int first, class T, class Site, int... i>
FLUXLB_INLINE void run_code(const Site& site, T* v, std::integer_sequence<int, i...> /*count*/) {
  [[maybe_unused]] const bool in_order[]{
      true, (v[first + i + 1] =
                 execute<instruction<Code, first + i>.access, instruction<Code, first + i>.op>(
                     site, constant<instruction<Code, first + i>.first>,
                     constant<instruction<Code, first + i>.second>,
                     v[constant<instruction<Code, first + i>.a>],
                     v[constant<instruction<Code, first + i>.b>],
                     v[constant<instruction<Code, first + i>.c>]),
             true)...};
}

template <class Code, int first, int last, class T, class Site>
FLUXLB_INLINE void run_code(const Site& site, T* v) {
  run_code<Code, first>(site, v, std::make_integer_sequence<int, last - first>());
}

template <class T, int... i>
FLUXLB_INLINE void clear_values(T* v, std::integer_sequence<int, i...> /*count*/) {
  [[maybe_unused]] const bool all[]{(v[i + 1] = T{}, true)...};
}

/// Settles the selects from `first` on.
template <class Code, int first, bool is_rare, class T, int... i>
FLUXLB_INLINE void choose(T* v, std::integer_sequence<int, i...> /*count*/) {
  [[maybe_unused]] const bool all[]{
      (v[first + i + 1] = v[constant < is_rare ? instruction<Code, first + i>.b
                                               : instruction<Code, first + i>.c > ],
       true)...};
}

template <class Code>
inline constexpr RareCode rare_code = Code::program.rare;

/// A lone cell takes one path, which spares a GPU's registers. A pack's calm cells get the usual
/// results whatever the others need.
template <class Code, class T, class Site>
FLUXLB_INLINE void run_either_path(const Site& site, T* v) {
  constexpr int usual = constant<rare_code<Code>.usual> - 1;
  constexpr int rare = constant<rare_code<Code>.first> - 1;
  constexpr int choices = constant<rare_code<Code>.choices> - 1;
  constexpr int last = constant<rare_code<Code>.last>;
  constexpr bool is_pack = !std::is_floating_point_v<T>;
  using Choices = std::make_integer_sequence<int, last - choices>;
  if constexpr (is_pack) run_code<Code, usual, rare>(site, v);
  if (!Site::any_negative(v[constant<rare_code<Code>.margin>])) [[likely]] {
    if constexpr (!is_pack) run_code<Code, usual, rare>(site, v);
    choose<Code, choices, false>(v, Choices());
  } else if constexpr (is_pack) {
    run_code<Code, rare, last>(site, v);
  } else {
    run_code<Code, rare, choices>(site, v);
    choose<Code, choices, true>(v, Choices());
  }
}

template <class Code, class T, class Site>
FLUXLB_INLINE void update_cell(const Site& site, [[maybe_unused]] bool is_manufactured) {
  constexpr int first = constant<Code::program.solution_code>;
  constexpr int count = constant<Code::program.code.count>;
  constexpr int last = constant<rare_code<Code>.last>;
  // Value 0 stands for an operand that an instruction does not have.
  T v[count + 1];
  v[0] = T{};
  if constexpr (first > 0) {
    if (is_manufactured) {
      run_code<Code, 0, first>(site, v);
    } else {
      clear_values(v, std::make_integer_sequence<int, first>());
    }
  }
  if constexpr (last > 0) {
    run_code<Code, first, constant<rare_code<Code>.usual> - 1>(site, v);
    run_either_path<Code>(site, v);
  }
  run_code<Code, (last > 0 ? last : first), count>(site, v);
}

}  // namespace fluxlb::detail
