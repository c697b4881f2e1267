#include <fluxlb/dsl/detail/units/homogeneity.hpp>

#include <cmath>
#include <map>

#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {
namespace {

/// A node's unit, as powers of the unknown ones. Empty for zero, which fits any unit.
using Powers = Echelon::Row;

Powers times(Powers left, const Powers& right, double power = 1) {
  if (left.empty() || right.empty()) return {};
  for (std::size_t k = 0; k < left.size(); ++k) {
    left[k] += power * right[k];
    if (std::abs(left[k]) < 1e-9) left[k] = 0;
  }
  return left;
}

class Homogeneity {
 public:
  explicit Homogeneity(const Model& model) : model_(model), index_(model), one_(index_.count) {}

  Echelon relations() {
    const Powers length = unit(index_.length);
    const Powers time = unit(index_.time);
    for (int i = 0; i < model_.scalars(); ++i) {
      const Powers rate = times(unit(index_.fields + i), time, -1);
      equate(of(model_.source[i]), rate);
      equate(of(model_.gradient_source[i]), rate);
      if (!model_.hoop.empty()) equate(of(model_.hoop[i]), times(rate, length));
      for (int a = 0; a < model_.dimensions; ++a) {
        equate(of(model_.flux[i * model_.dimensions + a]), times(rate, length));
      }
    }
    for (const int node : model_.reconstructed.scalars) of(node);
    for (int i = 0; i < model_.scalars(); ++i)
      equate(times(of(model_.weight[i]), of(model_.continuous[i])), unit(index_.fields + i));
    for (const Watched& each : model_.watched) equate(of(each.node), of(each.scale));
    equate_components(model_.fields.symbols.view(), index_.fields);
    equate_components(model_.parameters.symbols.view(), index_.parameters);
    equate_components(model_.coefficients.symbols.view(), index_.coefficients);
    return relations_;
  }

 private:
  Powers unit(int unknown) const {
    Powers powers = one_;
    powers[unknown] = 1;
    return powers;
  }

  Powers equate(const Powers& left, const Powers& right) {
    if (left.empty() || right.empty()) return left.empty() ? right : left;
    relations_.add(times(left, right, -1));
    return left;
  }

  void equate_components(std::span<const Symbol> symbols, int offset) {
    for (const Symbol& symbol : symbols) {
      const int first = offset + symbol.first;
      for (int k = 1; k < symbol.size; ++k) equate(unit(first), unit(first + k));
    }
  }

  Powers of(int id) {
    if (const auto known = known_.find(id); known != known_.end()) return known->second;
    const Node& node = model_.nodes[id];
    return known_[id] = arity(node.op) == 0 ? of_leaf(node) : of_operation(node);
  }

  Powers of_leaf(const Node& n) {
    const Powers length = unit(index_.length);
    const Powers time = unit(index_.time);
    switch (n.op) {
      case Op::constant: return n.number == 0 ? Powers() : one_;
      case Op::parameter: return unit(index_.parameters + n.a);
      case Op::state: return unit(index_.fields + n.a);
      case Op::time: return unit(index_.time);
      case Op::position: return unit(index_.length);
      case Op::gradient: return times(of(model_.reconstructed.scalars[n.a]), length, -1);
      case Op::state_gradient: return times(unit(index_.fields + n.a), length, -1);
      case Op::coefficient: {
        Powers powers = unit(index_.coefficients + n.a);
        for (int axis = 0; axis <= time_axis; ++axis) {
          powers = times(powers, axis == time_axis ? time : length, -order_along(n.b, axis));
        }
        return powers;
      }
      case Op::setting:
        if (n.a == setting::step || n.a == setting::epsilon) return unit(index_.time);
        return n.a == setting::spacing ? length : one_;
      default: return one_;
    }
  }

  Powers of_operation(const Node& n) {
    Powers a = of(n.a);
    switch (n.op) {
      case Op::negate:
      case Op::abs: return a;
      case Op::reciprocal: return times(one_, a, -1);
      case Op::sqrt: return times(one_, a, 0.5);
      case Op::multiply: return times(a, of(n.b));
      case Op::add:
      case Op::subtract:
      case Op::min:
      case Op::max:
      case Op::quick_min:
      case Op::quick_max: return equate(a, of(n.b));
      case Op::select: return equate(of(n.b), of(n.c));
      case Op::less: equate(a, of(n.b)); return one_;
      case Op::pow:
        if (model_.nodes[n.b].op == Op::constant) return times(one_, a, model_.nodes[n.b].number);
        equate(one_, of(n.b));
        return equate(one_, a);
      default: return equate(one_, a);
    }
  }

  const Model& model_;
  UnitIndex index_;
  Powers one_;
  std::map<int, Powers> known_;
  Echelon relations_;
};

}  // namespace

Echelon unit_relations(const Model& model) { return Homogeneity(model).relations(); }

}  // namespace fluxlb::detail
