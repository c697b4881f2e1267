// From a sum of monomials to a short expression: like terms are collected, and then the most
// frequent factor is taken out, again and again.
#pragma once

#include <vector>

#include <fluxlb/dsl/detail/program/monomial.hpp>
#include <fluxlb/dsl/detail/program/variation.hpp>

namespace fluxlb::detail {

using Polynomial = std::vector<Monomial>;

class Factorizer {
 public:
  constexpr explicit Factorizer(Graph& graph) : graph_(graph) {}

  /// What a row shares counts as part of the scale, so that it is collected into one table entry.
  constexpr Monomial monomial_of(Value x) {
    Monomial monomial;
    monomial.multiply(x, x.is_uniform() || variations_.of(x) == Variation::row);
    return monomial;
  }

  /// Adds up the terms that differ only in their scale.
  constexpr void collect(Polynomial& sum) {
    Monomial* const first = sum.data();
    Monomial* last = first;
    for (const Monomial *term = first, *end = first + sum.size(); term != end; ++term) {
      Monomial* like = first;
      while (like != last && !(like->varying == term->varying)) ++like;
      if (like == last) {
        if (last != term) *last = *term;
        ++last;
      } else if (like->hoisted == term->hoisted) {
        like->number += term->number;
      } else {
        *like = monomial_of(like->scale(graph_) + term->scale(graph_));
        like->varying = term->varying;
      }
    }
    // Terms that have cancelled go too: nothing may be divided by their number.
    Monomial* kept = first;
    for (const Monomial* term = first; term != last; ++term) {
      if (term->number == 0) continue;
      if (kept != term) *kept = *term;
      ++kept;
    }
    while (sum.data() + sum.size() != kept) sum.pop_back();
  }

  /// The sum as one product. `sum` is used up.
  constexpr Monomial contract(Polynomial& sum) {
    if (sum.size() > 1) collect(sum);
    while (sum.size() > 1 && take_out_factor(sum)) {
    }
    if (sum.size() == 1) return sum[0];
    // Products come last, so that each can be fused with an addition.
    Value total = graph_.zero();
    for (const Monomial& term : sum) {
      if (!is_product(term)) total += value_of(term);
    }
    for (const Monomial& term : sum) {
      if (is_product(term)) total += value_of(term);
    }
    return monomial_of(total);
  }

  /// Factors that a column can share are multiplied with each other first.
  constexpr Value value_of(const Monomial& term) {
    Value column = graph_.one();
    Value rest = graph_.one();
    for (int k = 0; k < term.varying.count; ++k) {
      const Value x = graph_[term.varying.ids[k]];
      Value& part = variations_.of(x) == Variation::column ? column : rest;
      part = part * x;
    }
    const Value scale = term.scale(graph_);
    return scale.is_uniform() ? (scale * column) * rest : scale * (column * rest);
  }

 private:
  static constexpr bool is_product(const Monomial& term) {
    return term.varying.count + (term.is_scaled() ? 1 : 0) > 1;
  }

  /// `factor` is a scale or one varying node.
  static constexpr bool divides(const Monomial& factor, const Monomial& term) {
    if (factor.varying.count > 0) return term.varying.holds(factor.varying.ids[0]);
    return term.varying.count > 0 && term.has_scale_of(factor);
  }

  /// Merges the terms that share the most frequent factor, if any do.
  constexpr bool take_out_factor(Polynomial& sum) {
    const Monomial* const first = sum.data();
    const Monomial* const last = first + sum.size();
    Monomial common;
    int most = 1;
    for (const Monomial* term = first; term != last; ++term) {
      if (!term->is_scaled() || term->varying.count == 0) continue;
      int count = 0;
      for (const Monomial* other = term; other != last; ++other)
        count += other->varying.count > 0 && other->has_scale_of(*term) ? 1 : 0;
      if (count <= most) continue;
      most = count;
      common = {term->number, term->hoisted, {}};
    }
    for (const Monomial* term = first; term != last; ++term) {
      for (int k = 0; k < term->varying.count; ++k) {
        const int id = term->varying.ids[k];
        int count = 1;
        for (const Monomial* other = term + 1; other != last; ++other)
          count += other->varying.holds(id) ? 1 : 0;
        if (count <= most) continue;
        most = count;
        common = {1, {}, {1, {id}}};
      }
    }
    if (most > 1) take_out(common, sum);
    return most > 1;
  }

  constexpr void take_out(Monomial common, Polynomial& sum) {
    Polynomial quotients;
    Polynomial others;
    for (Monomial& term : sum) {
      const bool divisible = divides(common, term);
      if (divisible && common.varying.count > 0) {
        term.varying.remove(common.varying.ids[0]);
      } else if (divisible) {
        term.number /= common.number;
        term.hoisted.count = 0;
      }
      (divisible ? quotients : others).push_back(term);
    }
    common.multiply(graph_, contract(quotients));
    if (common.number != 0) others.push_back(common);
    sum.swap(others);
  }

  Graph& graph_;
  Variations variations_;
};

}  // namespace fluxlb::detail
