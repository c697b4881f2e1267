// The value of each operation of the graph, on numbers and on SIMD packs of them. The kernel, the
// interpreter and the host's tape all take it from here.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include <fluxlb/dsl/detail/graph/host_device.hpp>
#include <fluxlb/dsl/detail/graph/node.hpp>

namespace fluxlb::detail {

/// Stirs the bits of a number into `state`, with the mixing function of SplitMix64.
FLUXLB_INLINE std::uint64_t stirred(std::uint64_t state, double number) {
  std::uint64_t bits = 0;
  if (number != 0) std::memcpy(&bits, &number, sizeof bits);  // -0 counts as 0
  state = (state ^ bits) + 0x9E3779B97F4A7C15;
  state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
  state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
  return state ^ (state >> 31);
}

FLUXLB_INLINE double hash_of(double a, double b) {
  if (std::isnan(a) || std::isnan(b)) return a + b;
  return static_cast<double>(stirred(stirred(0, a), b) >> 11) * 0x1p-53;
}

/// The operations that have no operator, and so take one number at a time.
template <Op op, class Real>
FLUXLB_INLINE Real call(Real a, [[maybe_unused]] Real b) {
  if constexpr (op == Op::sqrt) return std::sqrt(a);
  if constexpr (op == Op::exp) return std::exp(a);
  if constexpr (op == Op::log) return std::log(a);
  if constexpr (op == Op::sin) return std::sin(a);
  if constexpr (op == Op::cos) return std::cos(a);
  if constexpr (op == Op::tanh) return std::tanh(a);
  if constexpr (op == Op::erf) return std::erf(a);
  if constexpr (op == Op::atan) return std::atan(a);
  if constexpr (op == Op::floor) return std::floor(a);
  if constexpr (op == Op::pow) return std::pow(a, b);
  if constexpr (op == Op::hash) return static_cast<Real>(hash_of(a, b));
}

/// `T` is a floating-point type or a vector of one. Operands past the arity are ignored.
///
/// `min` and `max` pass on a NaN in either operand, so that an undefined law or formula is noticed.
/// That takes three instructions. The quick forms take one, and drop a NaN in `b`. They are for the
/// scheme's own hot code, where a NaN comes from the populations and stays in them anyway.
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
  } else if constexpr (op == Op::abs && std::is_floating_point_v<T>) {
    return std::fabs(a);
  } else if constexpr (op == Op::abs) {
    using Bits = decltype(a < b);
    return reinterpret_cast<T>(reinterpret_cast<Bits>(a) & ~reinterpret_cast<Bits>(-T{}));
  } else if constexpr (op == Op::min || op == Op::max) {
    const T chosen = op == Op::min ? (b < a ? b : a) : (b > a ? b : a);
    return b == b ? chosen : b;  // NOLINT(misc-redundant-expression): packs have no isnan
  } else if constexpr (op == Op::quick_min) {
    return b < a ? b : a;
  } else if constexpr (op == Op::quick_max) {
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

/// Calls `action.template run<op>()` for an `op` that is known only at run time. Gives false for a
/// leaf or a pending derivative, which have no value of their own.
template <class Action>
FLUXLB_INLINE bool dispatch(Op op, const Action& action) {
  // clang-format off
  switch (op) {
    case Op::negate: action.template run<Op::negate>(); return true;
    case Op::reciprocal: action.template run<Op::reciprocal>(); return true;
    case Op::sqrt: action.template run<Op::sqrt>(); return true;
    case Op::exp: action.template run<Op::exp>(); return true;
    case Op::log: action.template run<Op::log>(); return true;
    case Op::sin: action.template run<Op::sin>(); return true;
    case Op::cos: action.template run<Op::cos>(); return true;
    case Op::tanh: action.template run<Op::tanh>(); return true;
    case Op::erf: action.template run<Op::erf>(); return true;
    case Op::atan: action.template run<Op::atan>(); return true;
    case Op::abs: action.template run<Op::abs>(); return true;
    case Op::floor: action.template run<Op::floor>(); return true;
    case Op::add: action.template run<Op::add>(); return true;
    case Op::subtract: action.template run<Op::subtract>(); return true;
    case Op::multiply: action.template run<Op::multiply>(); return true;
    case Op::pow: action.template run<Op::pow>(); return true;
    case Op::min: action.template run<Op::min>(); return true;
    case Op::max: action.template run<Op::max>(); return true;
    case Op::quick_min: action.template run<Op::quick_min>(); return true;
    case Op::quick_max: action.template run<Op::quick_max>(); return true;
    case Op::less: action.template run<Op::less>(); return true;
    case Op::hash: action.template run<Op::hash>(); return true;
    case Op::select: action.template run<Op::select>(); return true;
    default: return false;
  }
  // clang-format on
}

}  // namespace fluxlb::detail
