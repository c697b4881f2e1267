// The graph's operations on numbers and on SIMD packs of them.
#pragma once

#include <cmath>
#include <type_traits>

#include <fluxlb/backends/detail/platform/device.hpp>
#include <fluxlb/dsl/detail/graph/node.hpp>

namespace fluxlb::detail {

template <Op op, class Real>
FLUXLB_INLINE Real call(Real a, [[maybe_unused]] Real b) {
  if constexpr (op == Op::sqrt) return std::sqrt(a);
  if constexpr (op == Op::exp) return std::exp(a);
  if constexpr (op == Op::log) return std::log(a);
  if constexpr (op == Op::sin) return std::sin(a);
  if constexpr (op == Op::cos) return std::cos(a);
  if constexpr (op == Op::tanh) return std::tanh(a);
  if constexpr (op == Op::atan) return std::atan(a);
  if constexpr (op == Op::floor) return std::floor(a);
  if constexpr (op == Op::pow) return std::pow(a, b);
}

/// `T` is a floating-point type or a vector of one. Operands past the arity are ignored.
template <Op op, class T>
FLUXLB_INLINE T compute(T a, [[maybe_unused]] T b, [[maybe_unused]] T c) {
  if constexpr (op == Op::add) {
    return a + b;
  } else if constexpr (op == Op::subtract) {
    return a - b;
  } else if constexpr (op == Op::multiply) {
    return a * b;
  } else if constexpr (op == Op::negate) {
    return -a;
  } else if constexpr (op == Op::reciprocal) {
    return 1 / a;
  } else if constexpr (op == Op::abs) {
    return a > -a ? a : -a;
  } else if constexpr (op == Op::min) {
    return b < a ? b : a;
  } else if constexpr (op == Op::max) {
    return b > a ? b : a;
  } else if constexpr (op == Op::less) {
    return a < b ? T{} + 1 : T{};
  } else if constexpr (op == Op::select) {
    return a != 0 ? b : c;
  } else if constexpr (std::is_floating_point_v<T>) {
    return call<op>(a, b);
  } else {
    // The compiler makes one instruction of this loop where the machine has one.
    T result{};
    for (unsigned l = 0; l < sizeof(T) / sizeof(a[0]); ++l) result[l] = call<op>(a[l], b[l]);
    return result;
  }
}

}  // namespace fluxlb::detail
