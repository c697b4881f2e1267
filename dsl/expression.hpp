// The expressions of a listing, and their operators. They are Boost.YAP expressions that own their
// operands, so a function may return one. Their types only record structure: shapes and dimensions
// are checked when ConservationLaws receives them.
#pragma once

#include <concepts>
#include <type_traits>

#include <boost/hana/tuple.hpp>
#include <boost/yap/algorithm.hpp>

#include <fluxlb/dsl/detail/listing/form.hpp>

namespace fluxlb {

template <boost::yap::expr_kind Kind, class Tuple>
struct Expression {
  static constexpr boost::yap::expr_kind kind = Kind;
  Tuple elements;

  /// A vector's component, or a tensor's row.
  constexpr auto operator[](int i) const;
  /// A tensor's component.
  constexpr auto operator()(int i, int j) const { return (*this)[i][j]; }
};

/// The type of everything that ConservationLaws declares.
using Variable = Expression<boost::yap::expr_kind::terminal, boost::hana::tuple<detail::Term>>;

namespace detail {

using ExpressionKind = boost::yap::expr_kind;

template <class T>
inline constexpr bool is_expression = false;
template <ExpressionKind Kind, class Tuple>
inline constexpr bool is_expression<Expression<Kind, Tuple>> = true;

}  // namespace detail

/// An expression or a number.
template <class T>
concept Operand = detail::is_expression<T> || std::is_arithmetic_v<T>;

/// Operands of which at least one is an expression.
template <class... Ts>
concept Symbolic = (Operand<Ts> && ...) && (detail::is_expression<Ts> || ...);

namespace detail {

constexpr Variable terminal(const Term& term) { return {boost::hana::tuple<Term>(term)}; }

template <Operand T>
using AsExpression = std::conditional_t<is_expression<T>, T, Variable>;

template <Operand T>
constexpr AsExpression<T> as_expression(const T& operand) {
  if constexpr (is_expression<T>) {
    return operand;
  } else {
    return terminal({.number = static_cast<double>(operand)});
  }
}

template <ExpressionKind Kind, Operand... Ts>
constexpr auto make_expression(const Ts&... operands) {
  using Tuple = boost::hana::tuple<AsExpression<Ts>...>;
  return Expression<Kind, Tuple>{Tuple(as_expression(operands)...)};
}

template <Operand... Ts>
constexpr auto make_call(Function function, SourceLine line, const Ts&... arguments) {
  return make_expression<ExpressionKind::call>(terminal({.function = function, .line = line}),
                                               arguments...);
}

}  // namespace detail

template <boost::yap::expr_kind Kind, class Tuple>
constexpr auto Expression<Kind, Tuple>::operator[](int i) const {
  return detail::make_expression<detail::ExpressionKind::subscript>(*this, i);
}

constexpr auto operator+(const Symbolic auto& a) { return a; }
constexpr auto operator-(const Symbolic auto& a) {
  return detail::make_expression<detail::ExpressionKind::negate>(a);
}
constexpr auto operator!(const Symbolic auto& a) {
  return detail::make_expression<detail::ExpressionKind::logical_not>(a);
}

// YAP's own operator macros would keep named operands by address.
#define FLUXLB_BINARY_OPERATOR(symbol, kind)                            \
  template <class A, Symbolic<A> B>                                     \
  constexpr auto operator symbol(const A& a, const B& b) {              \
    return detail::make_expression<detail::ExpressionKind::kind>(a, b); \
  }
FLUXLB_BINARY_OPERATOR(+, plus)
FLUXLB_BINARY_OPERATOR(-, minus)
FLUXLB_BINARY_OPERATOR(*, multiplies)
FLUXLB_BINARY_OPERATOR(/, divides)
FLUXLB_BINARY_OPERATOR(==, equal_to)
FLUXLB_BINARY_OPERATOR(<, less)
FLUXLB_BINARY_OPERATOR(<=, less_equal)
FLUXLB_BINARY_OPERATOR(>, greater)
FLUXLB_BINARY_OPERATOR(>=, greater_equal)
FLUXLB_BINARY_OPERATOR(&&, logical_and)
FLUXLB_BINARY_OPERATOR(||, logical_or)
#undef FLUXLB_BINARY_OPERATOR

}  // namespace fluxlb
