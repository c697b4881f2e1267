// The functions that a listing can apply to its expressions. They are constrained templates, so
// that they stand beside the C library's functions of the same names.
#pragma once

#include <numbers>

#include <fluxlb/dsl/expression.hpp>

namespace fluxlb {

inline constexpr double pi = std::numbers::pi;

// Of scalars.

constexpr auto sqrt(const Symbolic auto& a) { return detail::make_call(detail::Function::sqrt, a); }
constexpr auto exp(const Symbolic auto& a) { return detail::make_call(detail::Function::exp, a); }
constexpr auto log(const Symbolic auto& a) { return detail::make_call(detail::Function::log, a); }
constexpr auto sin(const Symbolic auto& a) { return detail::make_call(detail::Function::sin, a); }
constexpr auto cos(const Symbolic auto& a) { return detail::make_call(detail::Function::cos, a); }
constexpr auto tanh(const Symbolic auto& a) { return detail::make_call(detail::Function::tanh, a); }
constexpr auto abs(const Symbolic auto& a) { return detail::make_call(detail::Function::abs, a); }
template <class A, Symbolic<A> B>
constexpr auto pow(const A& a, const B& b) {
  return detail::make_call(detail::Function::pow, a, b);
}
template <class A, Symbolic<A> B>
constexpr auto min(const A& a, const B& b) {
  return detail::make_call(detail::Function::min, a, b);
}
template <class A, Symbolic<A> B>
constexpr auto max(const A& a, const B& b) {
  return detail::make_call(detail::Function::max, a, b);
}

/// `yes` where the condition holds and `no` elsewhere. They may have any one shape.
constexpr auto where(const Symbolic auto& condition, const Operand auto& yes,
                     const Operand auto& no) {
  return detail::make_call(detail::Function::where, condition, yes, no);
}

// Of vectors and tensors.

template <int Dimensions>
constexpr auto eye() {
  return detail::make_call(detail::Function::eye, Dimensions);
}
/// A vector from its components, or a tensor from its rows.
template <Operand... Components>
requires(sizeof...(Components) >= 1 &&
         sizeof...(Components) <= 3) constexpr auto vec(const Components&... components) {
  return detail::make_call(detail::Function::vec, components...);
}
/// Of two tensors, the sum of a(i, j) b(i, j).
template <class A, Symbolic<A> B>
constexpr auto dot(const A& a, const B& b) {
  return detail::make_call(detail::Function::dot, a, b);
}
template <class A, Symbolic<A> B>
constexpr auto outer(const A& a, const B& b) {
  return detail::make_call(detail::Function::outer, a, b);
}
/// In 2D a scalar stands for a vector out of the plane, as an operand and as the result.
template <class A, Symbolic<A> B>
constexpr auto cross(const A& a, const B& b) {
  return detail::make_call(detail::Function::cross, a, b);
}
constexpr auto transpose(const Symbolic auto& a) {
  return detail::make_call(detail::Function::transpose, a);
}
constexpr auto trace(const Symbolic auto& a) {
  return detail::make_call(detail::Function::trace, a);
}

// Derivatives.

/// grad(u)(i, j) is the derivative of u[i] along axis j.
constexpr auto grad(const Symbolic auto& a) { return detail::make_call(detail::Function::grad, a); }
/// Contracts a tensor's last index.
constexpr auto div(const Symbolic auto& a) { return detail::make_call(detail::Function::div, a); }
constexpr auto curl(const Symbolic auto& a) { return detail::make_call(detail::Function::curl, a); }
constexpr auto dt(const Symbolic auto& a) { return detail::make_call(detail::Function::dt, a); }

/// The boundary condition that a conserved field does not cross.
constexpr auto no_flux(const Symbolic auto& a) {
  return detail::make_call(detail::Function::no_flux, a);
}

}  // namespace fluxlb
