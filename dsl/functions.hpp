// The functions that a listing can apply to its expressions. They are constrained templates, so
// that they stand beside the C library's functions of the same names.
#pragma once

#include <numbers>

#include <fluxlb/dsl/detail/graph/fixed_capacity.hpp>
#include <fluxlb/dsl/expression.hpp>

namespace fluxlb {

inline constexpr double pi = std::numbers::pi;

/// A last parameter, which is never given: it lets a message name the listing's line.
#define FLUXLB_CALLER ::fluxlb::detail::SourceLine line = ::fluxlb::detail::SourceLine::here()

// Of scalars.

constexpr auto sqrt(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::sqrt, line, a);
}
constexpr auto exp(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::exp, line, a);
}
constexpr auto log(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::log, line, a);
}
constexpr auto sin(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::sin, line, a);
}
constexpr auto cos(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::cos, line, a);
}
constexpr auto tanh(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::tanh, line, a);
}
constexpr auto abs(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::abs, line, a);
}
template <class A, Symbolic<A> B>
constexpr auto pow(const A& a, const B& b, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::pow, line, a, b);
}
template <class A, Symbolic<A> B>
constexpr auto min(const A& a, const B& b, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::min, line, a, b);
}
template <class A, Symbolic<A> B>
constexpr auto max(const A& a, const B& b, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::max, line, a, b);
}

/// `yes` where the condition holds and `no` elsewhere. They may have any one shape.
constexpr auto where(const Symbolic auto& condition, const Operand auto& yes,
                     const Operand auto& no, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::where, line, condition, yes, no);
}

// Of vectors and tensors.

template <int Dimensions>
constexpr auto eye() {
  return detail::make_call(detail::Function::eye, {}, Dimensions);
}
/// A vector from its components, or a tensor from its rows.
template <Operand... Components>
requires(sizeof...(Components) >= 1 &&
         sizeof...(Components) <= 3) constexpr auto vec(const Components&... components) {
  return detail::make_call(detail::Function::vec, {}, components...);
}
/// Of two tensors, the sum of a(i, j) b(i, j).
template <class A, Symbolic<A> B>
constexpr auto dot(const A& a, const B& b, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::dot, line, a, b);
}
/// Of a vector or a tensor, and a vector.
template <class A, Symbolic<A> B>
constexpr auto outer(const A& a, const B& b, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::outer, line, a, b);
}
/// In 2D a scalar stands for a vector out of the plane, as an operand and as the result.
template <class A, Symbolic<A> B>
constexpr auto cross(const A& a, const B& b, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::cross, line, a, b);
}
constexpr auto transpose(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::transpose, line, a);
}
constexpr auto trace(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::trace, line, a);
}

// Derivatives.

/// grad(u)(i, j) is the derivative of u[i] along axis j. That of a tensor has a third index.
constexpr auto grad(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::grad, line, a);
}
/// Contracts a tensor's last index.
constexpr auto div(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::div, line, a);
}
constexpr auto curl(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::curl, line, a);
}
constexpr auto dt(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::dt, line, a);
}

/// The boundary condition that a conserved field does not cross.
constexpr auto no_flux(const Symbolic auto& a, FLUXLB_CALLER) {
  return detail::make_call(detail::Function::no_flux, line, a);
}

/// The name of one of many: "Y_0", "Y_1", ...
class Numbered {
 public:
  constexpr Numbered(std::string_view stem, int index) : text_(detail::message(stem, "_", index)) {}
  constexpr operator std::string_view() const { return text_.view(); }

 private:
  detail::Message text_;
};

}  // namespace fluxlb
