// Brings each equation of a listing into the form dQ/dt + div(flux) = source.
#pragma once

#include <algorithm>
#include <vector>

#include <fluxlb/dsl/detail/graph/same_function.hpp>
#include <fluxlb/dsl/detail/listing/expand_derivatives.hpp>
#include <fluxlb/dsl/detail/listing/lagging_fields.hpp>
#include <utility>

namespace fluxlb::detail {

/// It leaves the laws in terms of the fields as they were declared, and of whole gradients. All of
/// the source is in `Model::source`.
class ConservationForm {
 public:
  constexpr explicit ConservationForm(Listing& listing)
      : capacities(listing.model.scalars(), listing.graph.one()),
        listing_(listing),
        graph_(listing.graph),
        model_(listing.model),
        expand_(listing, model_.reconstructed.scalars.view()) {}

  /// Fills in the model's fluxes and sources.
  constexpr void derive(const std::vector<LaggingScalar>& lagging) {
    model_.flux.count = model_.scalars() * model_.dimensions;
    model_.source.count = model_.gradient_source.count = model_.scalars();
    if (is_curved(model_.geometry)) model_.hoop.count = model_.scalars();
    for (const int equation : listing_.equations) derive_laws(listing_.forms[equation]);
    for (const LaggingScalar& each : lagging) derive_lagging_law(each);
    listing_.line = {};
    for (int i = 0; i < model_.scalars(); ++i) {
      if (law_of_[i] != 0) continue;
      const Phrase name = spell_field(model_, i);
      listing_.fail("the field `", name, "` has no equation; add `dt(", name,
                    ") == ...`, or declare it with field if it is given");
    }
  }

  /// By scalar: what the field is multiplied by to be conserved, as C in C dt(T).
  Values capacities;

 private:
  struct Summand {
    Value factor;
    Value written;
  };

  constexpr void derive_laws(const Form& equation) {
    listing_.line = equation.line;
    whole_.clear();
    find_whole_terms(equation);
    for (int n = 0; n < listing_.size(equation.rank) && !listing_.failed(); ++n) {
      terms_.clear();
      split(graph_[equation.nodes[n]], graph_.one());
      divide_by_medium();
      const Summand rate = evolved(equation);
      if (listing_.failed()) return;

      const int scalar = rate.written.node().a;
      const int twin = equation.rank == 2 ? listing_.transposed(n) : n;
      if (twin < n && law_of_[scalar] == equation.nodes[twin]) {
        if (is_same_function(graph_[equation.nodes[n]], graph_[equation.nodes[twin]])) continue;
        listing_.fail(
            "the law of the symmetric `", model_.fields.symbol_of(scalar).name,
            "` is not symmetric; add the transpose of each product, or declare it with tensor");
      }
      if (law_of_[scalar] != 0)
        listing_.fail("the field `", spell_field(model_, scalar),
                      "` has two equations; join them into one");
      law_of_[scalar] = equation.nodes[n];
      add_terms(scalar, per_capacity(rate));
    }
  }

  constexpr void derive_lagging_law(const LaggingScalar& lagging) {
    if (listing_.failed()) return;
    listing_.line = lagging.line;
    const int field = std::exchange(listing_.lagging[lagging.definition], 0);
    whole_.clear();
    terms_.assign(1, {graph_.one(), graph_[field]});
    split(graph_[lagging.definition], -graph_.one());
    add_terms(lagging.scalar, reciprocal(graph_[model_.lag]));
    listing_.lagging[lagging.definition] = field;
    law_of_[lagging.scalar] = lagging.definition;

    const auto flux =
        model_.flux.view().subspan(lagging.scalar * model_.dimensions, model_.dimensions);
    if (std::ranges::any_of(flux, [&](int id) { return graph_[id].uses(gradient_kinds); })) return;
    listing_.fail("reconstruct_gradients: `", spell_field(model_, lagging.scalar),
                  "` holds a derivative, but no whole term div(k * grad(...)). For a third "
                  "derivative, see the recipes in the manual");
  }

  /// Notes the derivatives that stand alone, as opposed to those of dot(v, grad(c)).
  constexpr void find_whole_terms(const Form& form) {
    using enum Function;
    const auto operand = [&](int k) -> const Form& { return listing_.forms[form.operands[k]]; };
    if (form.function == grad || form.function == curl) {
      for (int n = 0; n < listing_.size(form.rank); ++n) {
        const Node node = graph_[form.nodes[n]].node();
        whole_.push_back(form.function == grad ? form.nodes[n] : node.a);
        if (form.function == curl) whole_.push_back(node.b);
      }
    }
    bool passes = form.function == equal || form.function == plus || form.function == minus ||
                  form.function == negate || form.function == divide || form.function == symbol ||
                  form.function == transpose || form.function == vec;
    if (form.function == times)
      passes = listing_.has_rank(operand(0), 0) || listing_.has_rank(operand(1), 0);
    for (int k = 0; k < 3 && passes && form.operands[k] >= 0; ++k) find_whole_terms(operand(k));
  }

  /// Takes an expression apart into whole terms, as far as it holds derivatives. Their factors are
  /// uniform, but for given coefficients around a dt.
  constexpr void split(Value x, Value factor) {
    const bool is_open = x.uses(pending_kinds) && listing_.lagging[x.id] == 0;
    const Op op = is_open ? x.node().op : Op::constant;
    const auto is_factor = [&](int k) {
      const Value own = x.operand(k);
      return own.is_uniform() ||
             (!own.uses(kinds(Op::state) | pending_kinds) && x.uses(kinds(Op::rate)));
    };
    if (op == Op::add || op == Op::subtract) {
      split(x.operand(0), factor);
      split(x.operand(1), op == Op::add ? factor : -factor);
    } else if (op == Op::negate) {
      split(x.operand(0), -factor);
    } else if (op == Op::multiply && (is_factor(0) || is_factor(1))) {
      const int given = is_factor(0) ? 0 : 1;
      split(x.operand(1 - given), factor * expand_(x.operand(given).id, an_equation_));
    } else if (!factor.is_zero()) {
      terms_.push_back({factor, x});
    }
  }

  /// The operand of a product that is a given coefficient of a derivative of the state, or -1.
  constexpr int medium_in(Value x) const {
    for (int k = 0; k < 2 && x.node().op == Op::multiply; ++k) {
      const Value other = x.operand(1 - k);
      if (!x.operand(k).uses(kinds(Op::state) | pending_kinds) && other.uses(pending_kinds) &&
          other.uses(kinds(Op::state)))
        return k;
    }
    return -1;
  }

  constexpr bool can_be_source(Value x) {
    const Values nodes = nodes_under({x});
    for (const Value part : nodes) {
      if (part.node().op >= Op::partial && part.node().op <= Op::rate &&
          part.operand(0).uses(pending_kinds))
        return false;
    }
    DerivativeExpander trial(listing_, model_.reconstructed.scalars.view());
    trial(x.id, an_equation_);
    return trial.undeclared() == 0;
  }

  /// dt(p) + K * div(u) is dt(p) / K + div(u), if all derivatives in space have that one factor and
  /// cannot be a source as they stand.
  constexpr void divide_by_medium() {
    Value medium = graph_.zero();
    bool is_needed = false;
    for (const Summand& term : terms_) {
      if (is_rate(term.written) || !term.written.uses(pending_kinds) ||
          !term.written.uses(kinds(Op::state)))
        continue;
      const int k = medium_in(term.written);
      if (k < 0 || (!medium.is_zero() && medium.id != term.written.operand(k).id)) return;
      medium = term.written.operand(k);
      is_needed = is_needed || !can_be_source(term.written);
    }
    if (!is_needed) return;
    const std::vector<Summand> written = terms_;
    terms_.clear();
    for (const Summand& term : written) {
      const int k = medium_in(term.written);
      if (k >= 0)
        split(term.written.operand(1 - k), term.factor);
      else
        terms_.push_back({term.factor / expand_(medium.id, an_equation_), term.written});
    }
  }

  static constexpr bool is_rate(Value x) {
    return x.node().op == Op::rate && x.uses(kinds(Op::state));
  }

  /// The scalar that an equation evolves, and the factor of its rate. What else changes in time
  /// under a dt joins the terms.
  constexpr Summand evolved(const Form& equation) {
    Summand rate{graph_.zero(), graph_.zero()};
    own_change_ = graph_.zero();
    for (const auto& [factor, written] : terms_) {
      if (!is_rate(written)) {
        if (written.uses(kinds(Op::rate))) expand_(written.id, an_equation_);
        continue;
      }
      const Value inner = expand_(written.node().a, an_equation_);
      const Values scalars = leaves_of({inner}, kinds(Op::state) | gradient_kinds);
      if (scalars.empty()) continue;
      const Value field = scalars[0];
      const Value weight = Tangent().seed(field, graph_.one())(inner);
      if (scalars.size() > 1 || field.node().op != Op::state || weight.uses(kinds(Op::state)) ||
          model_.fields.symbol_of(field.node().a).lagging) {
        listing_.fail("dt needs a conserved field, but ", spell_node(listing_, written.node().a),
                      " is none; declare that as the field, and the other as a quantity");
      } else if (!rate.written.is_zero() && rate.written.id != field.id) {
        listing_.fail("one equation has dt of both ", spell_node(listing_, rate.written.id),
                      " and ", spell_node(listing_, field.id),
                      "; put in the other's law, or declare their sum as the field");
      }
      rate = {rate.factor + factor * weight, field};
      own_change_ += factor * in_time(inner);
    }
    if (rate.factor.is_zero()) {
      listing_.fail("the equation ", in_backticks(listing_, equation),
                    " has no dt of a field. For a constraint, see the recipes in the manual");
    }
    return rate;
  }

  constexpr Value in_time(Value x) {
    return x.uses(kinds(Op::time, Op::coefficient)) ? along_axis(graph_, time_axis, {x})(x)
                                                    : graph_.zero();
  }

  /// What the other terms are multiplied by. A factor of the rate that varies stays with the field.
  constexpr Value per_capacity(const Summand& rate) {
    const int scalar = rate.written.node().a;
    Value scale = reciprocal(rate.factor);
    if (!rate.factor.is_uniform()) {
      scale = graph_.constant(rate.factor.node().op == Op::negate ? -1 : 1);
      capacities[scalar] = scale * rate.factor;
    }
    model_.source[scalar] = (in_time(capacities[scalar]) * rate.written - scale * own_change_).id;
    return scale;
  }

  /// On a line, v * grad(c) in the law of c is both whole and a product. It is a source if its
  /// gradient is declared.
  constexpr bool is_flux(const Summand& term, int scalar) {
    const Node n = term.written.node();
    if (!term.factor.is_uniform() || listing_.lagging[term.written.id] != 0) return false;
    if (n.op != Op::partial) return n.op == Op::divergence;
    if (!term.written.uses(kinds(Op::state)) || std::ranges::count(whole_, term.written.id) == 0)
      return false;
    if (model_.components > 1 || graph_[n.a].uses(pending_kinds)) return true;
    const Values scalars = leaves_of({graph_[n.a]}, kinds(Op::state));
    if (scalars.size() > 1 || scalars[0].node().a != scalar) return true;
    DerivativeExpander trial(listing_, model_.reconstructed.scalars.view());
    trial(term.written.id, an_equation_);
    return trial.undeclared() != 0;
  }

  constexpr void add_terms(int scalar, Value scale) {
    const Phrase name = spell_field(model_, scalar);
    const Phrase in_flux = Phrase("the flux of `").append(name, "`");
    const Phrase in_source = Phrase("the source of `").append(name, "`");
    int flux[3]{};
    const auto add = [&](int& total, Value term) { total = (graph_[total] + term).id; };
    for (const Summand& each : terms_) {
      if (is_rate(each.written)) continue;
      const Node n = each.written.node();
      const bool flows = is_flux(each, scalar);
      const Phrase& place = flows ? in_flux : in_source;
      const Value term = each.factor * scale * expand_(flows ? n.a : each.written.id, place);
      if (expand_.undeclared() != 0) {
        listing_.fail("the gradient of ", spell_node(listing_, expand_.undeclared()),
                      " is used but not declared, in ", place, ": add it to reconstruct_gradients");
      }
      flows ? add(flux[n.b], term) : add(model_.source[scalar], -term);
    }
    const int d = model_.dimensions;
    for (int a = 0; a < d; ++a) model_.flux[scalar * d + a] = flux[a];
    for (int a = d; a < 3 && is_curved(model_.geometry); ++a)
      add(model_.hoop[scalar], difference(graph_[flux[d - 1]], graph_[flux[a]]) / (3 - d));
  }

  /// x - y, where y often holds x.
  static constexpr Value difference(Value x, Value y) {
    const Node n = y.node();
    if (n.op == Op::subtract && n.a == x.id) return y.operand(1);
    if (n.op == Op::add && (n.a == x.id || n.b == x.id)) return -y.operand(n.a == x.id ? 1 : 0);
    return x - y;
  }

  Listing& listing_;
  Graph& graph_;
  Model& model_;
  DerivativeExpander expand_;
  int law_of_[max_scalars]{};  // the node of each scalar's equation
  Phrase an_equation_{"an equation"};

  // Of the equation at hand.
  std::vector<int> whole_;
  std::vector<Summand> terms_;
  Value own_change_;
};

}  // namespace fluxlb::detail
