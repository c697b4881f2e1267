// Brings each equation of a listing into the form dQ/dt + div(flux) = source.
#pragma once

#include <algorithm>
#include <vector>

#include <fluxlb/dsl/detail/listing/expand_derivatives.hpp>

namespace fluxlb::detail {

/// As a polynomial in the gradients; 2 stands for all that is not linear.
constexpr int degree_in_gradients(Value x, Table& known) {
  if (!x.uses(gradient_kinds)) return 0;
  if (const int degree = known[x.id]; degree != 0) return degree;
  const auto of = [&](int k) { return degree_in_gradients(x.operand(k), known); };
  int degree = 2;
  switch (x.node().op) {
    case Op::gradient:
    case Op::state_gradient: degree = 1; break;
    case Op::negate: degree = of(0); break;
    case Op::add:
    case Op::subtract: degree = std::max(of(0), of(1)); break;
    case Op::multiply: degree = std::min(of(0) + of(1), 2); break;
    case Op::select: degree = of(0) > 0 ? 2 : std::max(of(1), of(2)); break;
    default: break;
  }
  return known[x.id] = degree;
}

class ConservationForm {
 public:
  constexpr explicit ConservationForm(Listing& listing)
      : listing_(listing),
        graph_(listing.graph),
        model_(listing.model),
        expand_(listing, model_.reconstructed.scalars.view()) {
    const int count = model_.reconstructed.scalars.size();
    for (const Value gradient : leaves(graph_, Op::gradient, count, model_.dimensions)) {
      without_gradients_.set(gradient, graph_.zero());
    }
  }

  /// Fills in the model's fluxes and sources.
  constexpr void derive() {
    model_.flux.count = model_.scalars() * model_.dimensions;
    model_.source.count = model_.gradient_source.count = model_.scalars();
    for (const int equation : listing_.equations) {
      const Form& form = listing_.forms[equation];
      for (int i = 0; i < listing_.size(form.rank) && !listing_.failed(); ++i) {
        terms_.clear();
        split(graph_[form.nodes[i]], graph_.one());
        derive_law(form);
      }
    }
    for (int i = 0; i < model_.scalars(); ++i) {
      if (!has_law_[i]) listing_.fail("the field `", spell_field(model_, i), "` has no equation");
    }
  }

 private:
  struct Summand {
    Value factor;  // uniform
    Value written;
  };

  /// Takes an expression apart into whole terms, as far as it holds derivatives.
  constexpr void split(Value x, Value factor) {
    const Op op = x.uses(pending_kinds) ? x.node().op : Op::constant;
    if (op == Op::add || op == Op::subtract) {
      split(x.operand(0), factor);
      split(x.operand(1), op == Op::add ? factor : -factor);
    } else if (op == Op::negate) {
      split(x.operand(0), -factor);
    } else if (op == Op::multiply && (x.operand(0).is_uniform() || x.operand(1).is_uniform())) {
      const int uniform = x.operand(0).is_uniform() ? 0 : 1;
      split(x.operand(1 - uniform), factor * expand_(x.operand(uniform).id, an_equation_));
    } else if (!factor.is_zero()) {
      terms_.push_back({factor, x});
    }
  }

  static constexpr bool is_rate(Value x) {
    return x.node().op == Op::rate && x.uses(kinds(Op::state));
  }

  /// The scalar that an equation evolves, and the factor of its rate.
  constexpr Summand evolved(const Form& equation) {
    Summand rate{graph_.zero(), graph_.zero()};
    for (const auto& [factor, written] : terms_) {
      if (!is_rate(written)) {
        if (written.uses(kinds(Op::rate))) expand_(written.id, an_equation_);
        continue;
      }
      Value field = expand_(written.node().a, an_equation_);
      Value weight = factor;
      if (field.node().op == Op::multiply && !field.operand(0).uses(~kinds(Op::parameter))) {
        weight = factor * field.operand(0);
        field = field.operand(1);
      }
      if (field.node().op != Op::state) {
        listing_.fail("dt needs a conserved field, but ", spell_node(listing_, written.node().a),
                      " is none");
      } else if (!rate.written.is_zero() && rate.written.id != field.id) {
        listing_.fail("one equation has dt of both ", spell_node(listing_, rate.written.id),
                      " and ", spell_node(listing_, field.id));
      }
      rate = {rate.factor + weight, field};
    }
    if (rate.factor.is_zero()) {
      listing_.fail("the equation ", in_backticks(listing_, equation), " has no dt of a field");
    }
    return rate;
  }

  constexpr void derive_law(const Form& equation) {
    const Summand rate = evolved(equation);
    if (listing_.failed()) return;
    const int scalar = rate.written.node().a;
    const Phrase name = spell_field(model_, scalar);
    if (has_law_[scalar]) listing_.fail("the field `", name, "` has two equations");
    has_law_[scalar] = true;

    const Phrase in_flux = Phrase("the flux of `").append(name, "`");
    const Phrase in_source = Phrase("the source of `").append(name, "`");
    const auto add = [&](int& total, Value term) { total = (graph_[total] + term).id; };
    for (const auto& [factor, written] : terms_) {
      if (is_rate(written)) continue;
      const Node n = written.node();
      const bool is_flux = n.op == Op::divergence;
      const Phrase& place = is_flux ? in_flux : in_source;
      const Value term = factor / rate.factor * expand_(is_flux ? n.a : written.id, place);
      if (expand_.undeclared() != 0) {
        listing_.fail("the gradient of ", spell_node(listing_, expand_.undeclared()),
                      " is used but not declared, in ", place, ": add it to reconstruct_gradients");
      }
      if (is_flux) {
        if (degree_in_gradients(term, degrees_) > 1) {
          listing_.fail(place, " is not linear in the gradients: ", spell_node(listing_, n.a));
        }
        add(model_.flux[scalar * model_.dimensions + n.b], term);
      } else {
        const Value plain = without_gradients_(term);
        add(model_.source[scalar], -plain);
        add(model_.gradient_source[scalar], plain - term);
      }
    }
  }

  Listing& listing_;
  Graph& graph_;
  Model& model_;
  DerivativeExpander expand_;
  Substitution without_gradients_;
  Table degrees_;
  std::vector<Summand> terms_;
  bool has_law_[max_scalars]{};
  Phrase an_equation_{"an equation"};
};

}  // namespace fluxlb::detail
