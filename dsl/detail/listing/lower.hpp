// From the types of an expression to the values of a listing. This is all that is instantiated for
// each expression; the rules that it applies are plain functions.
#pragma once

#include <boost/hana/unpack.hpp>

#include <fluxlb/dsl/detail/listing/component_rules.hpp>
#include <fluxlb/dsl/detail/listing/dimension_rules.hpp>
#include <fluxlb/dsl/detail/listing/shape_rules.hpp>
#include <fluxlb/dsl/expression.hpp>

namespace fluxlb::detail {

constexpr int number_form(Listing& listing, double number) {
  if (number == 0) return 0;
  return listing.store(
      {.number = number, .nodes = {listing.graph.constant(number).id}, .dimension = dim::one});
}

constexpr bool is_statement(const Form& form) {
  return form.function == Function::equal || form.function == Function::no_flux;
}

/// Applies a function to up to three of the listing's forms.
constexpr int applied_form(Listing& listing, Function function, SourceLine line, int i, int j,
                           int k) {
  if (listing.failed()) return 0;
  const Form& a = listing.forms[i];
  const Form& b = listing.forms[j < 0 ? 0 : j];
  const Form& c = listing.forms[k < 0 ? 0 : k];
  Form form{.function = function, .operands = {i, j, k}, .line = line};
  if (form.line.file == nullptr) form.line = a.line.file != nullptr ? a.line : b.line;
  const SourceLine statement = listing.line;
  if (form.line.file != nullptr) listing.line = form.line;
  if (is_statement(a) || is_statement(b) || is_statement(c)) {
    listing.fail("== and no_flux make whole statements, and cannot stand inside ",
                 in_backticks(listing, form));
  }
  form.rank = ShapeRules(listing).rank_of(form, a, b, c);
  // A boundary value may be a bare number, so equations are checked where they are used.
  if (function != Function::equal) form.dimension = dimension_of(listing, function, a, b, c);
  if (listing.failed()) return 0;
  ComponentRules rules(listing);
  for (int n = 0; n < listing.size(form.rank); ++n) form.nodes[n] = rules.node_of(form, n, a, b, c);
  listing.line = statement;
  return listing.store(form);
}

constexpr Function function_of(ExpressionKind kind) {
  switch (kind) {
    case ExpressionKind::plus: return Function::plus;
    case ExpressionKind::minus: return Function::minus;
    case ExpressionKind::multiplies: return Function::times;
    case ExpressionKind::divides: return Function::divide;
    case ExpressionKind::negate: return Function::negate;
    case ExpressionKind::subscript: return Function::component;
    case ExpressionKind::less: return Function::less;
    case ExpressionKind::less_equal: return Function::less_equal;
    case ExpressionKind::greater: return Function::greater;
    case ExpressionKind::greater_equal: return Function::greater_equal;
    case ExpressionKind::logical_and: return Function::logical_and;
    case ExpressionKind::logical_or: return Function::logical_or;
    case ExpressionKind::logical_not: return Function::logical_not;
    default: return Function::equal;
  }
}

/// A YAP transform that gives the term of an expression's form.
struct Lowering {
  Listing* listing;

  constexpr Term operator()(const Variable& leaf) const {
    return leaf.elements[boost::hana::llong_c<0>];
  }
  template <ExpressionKind Kind, class Tuple>
  constexpr Term operator()(const Expression<Kind, Tuple>& expression) const {
    return boost::hana::unpack(expression.elements, [this](const auto&... operands) {
      // Braces fix the order, and with it the nodes' numbers, on every compiler.
      const Term terms[] = {boost::yap::transform_strict(operands, *this)...};
      return combine(Kind, terms, sizeof...(operands));
    });
  }

  constexpr int form_of(const Term& term) const {
    return term.function == Function::number ? number_form(*listing, term.number) : term.form;
  }
  constexpr Term combine(ExpressionKind kind, const Term* terms, int count) const {
    const int first = kind == ExpressionKind::call ? 1 : 0;
    int forms[] = {-1, -1, -1};
    for (int k = first; k < count; ++k) forms[k - first] = form_of(terms[k]);
    const Function function = first == 1 ? terms[0].function : function_of(kind);
    return {Function::symbol,
            applied_form(*listing, function, terms[0].line, forms[0], forms[1], forms[2])};
  }
};

/// Adds an expression to the listing's forms, and returns its index.
constexpr int lower(Listing& listing, const Operand auto& operand) {
  const Lowering lowering{&listing};
  return lowering.form_of(boost::yap::transform_strict(as_expression(operand), lowering));
}

}  // namespace fluxlb::detail
