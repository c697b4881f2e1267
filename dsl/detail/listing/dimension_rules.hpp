// The physical dimension of each function's result, and what it asks of its operands'.
#pragma once

#include <fluxlb/dsl/detail/listing/messages.hpp>

namespace fluxlb::detail {

constexpr bool dimensions_agree(const Listing& listing, const Dimension& a, const Dimension& b) {
  if (!listing.has_dimensions || listing.in_exact_solution || !a.stated || !b.stated) return true;
  Dimension ratio = a / b;
  if (listing.unit_density) ratio = ratio / pow(dim::density, ratio.exponents[0]);
  bool agree = true;
  for (const double exponent : ratio.exponents) agree = agree && exponent * exponent < 1e-18;
  return agree;
}

constexpr Dimension common_dimension(Listing& listing, std::string_view context, const Form& a,
                                     const Form& b) {
  if (!dimensions_agree(listing, a.dimension, b.dimension)) {
    listing.fail("unlike dimensions in ", context, ": ", in_backticks(listing, a), " is ",
                 spell_dimension(a.dimension), ", but ", in_backticks(listing, b), " is ",
                 spell_dimension(b.dimension),
                 "; multiply one by a parameter, or mend a declaration");
  }
  return a.dimension.stated ? a.dimension : b.dimension;
}

constexpr Dimension require_dimensionless(Listing& listing, Function function, const Form& a) {
  if (!dimensions_agree(listing, a.dimension, dim::one)) {
    listing.fail(name_of(function), " needs a dimensionless argument, but ",
                 in_backticks(listing, a), " is ", spell_dimension(a.dimension),
                 "; divide it by a parameter");
  }
  return a.dimension.stated ? dim::one : Dimension{};
}

/// Operands that a function does not take are literal zeros.
constexpr Dimension dimension_of(Listing& listing, Function function, const Form& a, const Form& b,
                                 const Form& c) {
  using enum Function;
  switch (function) {
    case equal: return common_dimension(listing, "an equation", a, b);
    case plus:
    case minus: return common_dimension(listing, "a sum", a, b);
    case min:
    case max: return common_dimension(listing, name_of(function), a, b);
    case where: return common_dimension(listing, "where", b, c);
    case vec:
      common_dimension(listing, "vec", a, b);
      return common_dimension(listing, "vec", a.dimension.stated ? a : b, c);
    case less:
    case less_equal:
    case greater:
    case greater_equal: common_dimension(listing, "a comparison", a, b); return dim::one;
    case logical_or:
    case logical_and:
    case logical_not:
    case eye: return dim::one;
    case times:
    case dot:
    case outer:
    case cross: return a.dimension * b.dimension;
    case divide: return a.dimension / b.dimension;
    case sqrt: return fluxlb::sqrt(a.dimension);
    case pow:
      if (b.function == number) return fluxlb::pow(a.dimension, b.number);
      require_dimensionless(listing, function, b);
      [[fallthrough]];
    case exp:
    case log:
    case sin:
    case cos:
    case tanh: return require_dimensionless(listing, function, a);
    case grad:
    case div:
    case curl: return a.dimension / dim::length;
    case dt: return a.dimension / dim::time;
    default: return a.dimension;
  }
}

}  // namespace fluxlb::detail
