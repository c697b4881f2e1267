// The rank of each function's result, and what it asks of its operands'.
#pragma once

#include <algorithm>

#include <fluxlb/dsl/detail/listing/messages.hpp>

namespace fluxlb::detail {

class ShapeRules {
 public:
  constexpr explicit ShapeRules(Listing& listing) : listing_(listing), d_(listing.dimensions()) {}

  /// Operands that `form` does not have are literal zeros.
  constexpr int rank_of(const Form& form, const Form& a, const Form& b, const Form& c) {
    using enum Function;
    function_ = form.function;
    switch (function_) {
      case equal: return common("an equation", a, b);
      case plus:
      case minus: return common("a sum", a, b);
      case negate:
      case dt:
      case no_flux: return a.rank;
      case where: require(a, 0); return common("where", b, c);
      case times: return product(a, b);
      case divide: require(b, 0); return a.rank;
      case component: return component_of(a, b);
      case eye: require_count(static_cast<int>(a.number)); return 2;
      case vec:
        require_count(form.operands[2] >= 0 ? 3 : form.operands[1] >= 0 ? 2 : 1);
        common("vec", a.is_zero() ? b : a, c);
        common("vec", a, b);
        return raised(a.is_zero() ? (b.is_zero() ? c : b) : a, 2);
      case dot:
        lowered(at_most_tensor(a)), lowered(at_most_tensor(b));
        return a.rank + b.rank == 3 ? 1 : 0;
      case outer:
        require(b, 1);
        if (a.rank == 2 && d_ > 1) return 3;
        require(a, 1);
        return 2;
      case cross: return cross_product(a, b);
      case transpose: require(a, 2); return a.rank;
      case trace: require(a, 2); return 0;
      case grad: return raised(a, 3);
      case div: return lowered(a);
      case curl: return rotation(a);
      default: require(a, 0), require(b, 0); return 0;
    }
  }

  constexpr int common(std::string_view context, const Form& a, const Form& b) {
    if (!a.is_zero() && !listing_.has_rank(b, a.rank)) {
      listing_.fail("unlike shapes in ", context, ": ", in_backticks(listing_, a), " is ",
                    spell_rank(a.rank), ", but ", in_backticks(listing_, b), " is ",
                    spell_rank(b.rank));
    }
    return a.is_zero() ? b.rank : a.rank;
  }

 private:
  constexpr void refuse(const Form& a, std::string_view wanted) {
    listing_.fail("wrong shape: ", name_of(function_), " needs ", wanted, ", but ",
                  in_backticks(listing_, a), " is ", spell_rank(a.rank));
  }
  constexpr void require(const Form& a, int rank) {
    if (!listing_.has_rank(a, rank)) refuse(a, spell_rank(rank));
  }
  constexpr void require_count(int count) {
    if (count == d_) return;
    listing_.fail("wrong shape: ", name_of(function_), " has size ", count,
                  ", but the laws are in ", d_, "D");
  }
  constexpr const Form& at_most_tensor(const Form& a) {
    if (a.rank == 3) refuse(a, "a vector or a tensor");
    return a;
  }

  constexpr int raised(const Form& a, int highest) {
    if (d_ == 1) return std::min(a.rank + 1, 2);
    if (a.rank >= highest) refuse(a, highest == 2 ? "a scalar or a vector" : "a tensor at most");
    return a.rank + 1;
  }
  constexpr int lowered(const Form& a) {
    if (a.rank == 0 && !listing_.has_rank(a, 1)) refuse(a, "a vector or a tensor");
    return std::max(a.rank - 1, 0);
  }

  constexpr int product(const Form& a, const Form& b) {
    if (a.rank == 1 && b.rank == 1 && d_ > 1) {
      listing_.fail("wrong shape: ", in_backticks(listing_, a), " and ", in_backticks(listing_, b),
                    " are both vectors; multiply them with dot, outer or cross");
    }
    if (a.rank > 0) at_most_tensor(b);
    return a.rank + b.rank - (a.rank > 0 && b.rank > 0 ? 2 : 0);
  }
  constexpr int component_of(const Form& a, const Form& index) {
    if (index.number < 0 || index.number >= d_) {
      listing_.fail(in_backticks(listing_, a), " has no component ", spell_number(index.number),
                    " in ", d_, "D; components count from 0");
    }
    return lowered(at_most_tensor(a));
  }
  /// In 2D a scalar stands for a vector out of the plane.
  constexpr int rotation(const Form& a) {
    if (d_ == 1) listing_.fail(name_of(function_), " needs two or three dimensions");
    if (d_ == 3 || a.rank >= 2) require(a, 1);
    return d_ == 2 && a.rank == 1 ? 0 : 1;
  }
  constexpr int cross_product(const Form& a, const Form& b) {
    if (a.rank == 0) require(b, 1);
    return std::max(rotation(a), rotation(b));
  }

  Listing& listing_;
  int d_;
  Function function_ = Function::number;
};

}  // namespace fluxlb::detail
