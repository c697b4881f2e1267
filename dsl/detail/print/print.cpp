#include <fluxlb/dsl/detail/print/print.hpp>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fluxlb/dsl/detail/model/continuous.hpp>
#include <fluxlb/dsl/detail/model/settings.hpp>

namespace fluxlb::detail {
namespace {

constexpr std::size_t longest_operand = 240;

template <class List>
std::string scalar_of(const List& list, int scalar, int dimensions, Notation notation) {
  const Symbol& symbol = list.symbols[list.owner(scalar)];
  return print_component(symbol, scalar - symbol.first, dimensions, notation);
}

}  // namespace

Printer::Printer(const Model& model, Notation notation) : model_(&model), notation_(notation) {
  for (int k = 0; const int id : model.quantities.scalars) {
    const std::string name = scalar_of(model.quantities, k++, model.components, notation);
    if (arity(model.nodes[id].op) > 0) names_.emplace(id, name);
  }
  for (int i = 0; const int id : model.meaning) {
    const std::string name = scalar_of(model.fields, i++, model.components, notation);
    if (arity(model.nodes[id].op) > 0) names_.emplace(id, name);
  }
}

Printer::Part Printer::part(Value x) {
  if (const auto named = names_.find(x.id); named != names_.end()) return {named->second};
  if (const auto known = printed_.find(x.id); known != printed_.end()) return known->second;
  return printed_[x.id] = spell(x);
}

std::string Printer::operand(Value x, Binding context) {
  const Part inner = part(x);
  if (inner.text.size() > longest_operand) {
    const std::size_t number = abbreviations_.size() + 1;
    abbreviations_.emplace_back(
        latex() ? fmt::format("\\mathcal{{W}}_{{{}}}", number) : fmt::format("${}", number),
        inner.text);
    return names_[x.id] = abbreviations_.back().first;
  }
  return inner.binding < context ? in_brackets(inner.text) : inner.text;
}

std::string Printer::in_brackets(const std::string& text) const {
  return latex() ? "\\left(" + text + "\\right)" : "(" + text + ")";
}

std::string Printer::raise(Value base, const std::string& exponent) {
  const std::string text = operand(base, Binding::atom);
  return latex() ? text + "^{" + exponent + "}" : text + "^" + exponent;
}

Printer::Part Printer::derivative(int axis, const std::string& of) const {
  if (latex()) return {fmt::format("\\partial_{} {}", "xyzt"[axis], of), Binding::product};
  return {fmt::format("d{}({})", "xyzt"[axis], of)};
}

Printer::Part Printer::call(const char* function, Value x) {
  std::vector<std::string> arguments;
  for (int k = 0; k < arity(x.node().op); ++k) arguments.push_back(operand(x.operand(k)));
  const std::string name = latex() ? fmt::format("\\operatorname{{{}}}", function) : function;
  return {name + in_brackets(fmt::format("{}", fmt::join(arguments, ", ")))};
}

Printer::Part Printer::leaf(Value x) {
  const Node n = x.node();
  const auto name = [&](const auto& list) {
    return scalar_of(list, n.a, model_->components, notation_);
  };
  switch (n.op) {
    case Op::constant: {
      const std::string text = print_number(n.number, notation_);
      const bool plain = text.find_first_not_of("0123456789.") == std::string::npos;
      return {text, n.number < 0 ? Binding::sum : plain ? Binding::atom : Binding::product};
    }
    case Op::parameter:
      return {x.id == model_->lag ? print_name("lag", notation_) : name(model_->parameters)};
    case Op::state:  // "[T]" is what is conserved of a field T that has a capacity
      return {model_->meaning[n.a] == x.id ? name(model_->fields)
                                           : "[" + name(model_->fields) + "]"};
    case Op::closure: return {print_name(fmt::format("closure_{}", n.a), notation_)};
    case Op::time: return {"t"};
    case Op::position: return {std::string(1, "xyz"[n.a])};
    case Op::state_gradient:
    case Op::gradient: {
      const Value of = (*x.graph)[n.op == Op::gradient ? model_->reconstructed.scalars[n.a]
                                                       : differenced(*model_, n.a)];
      return derivative(n.b, operand(of, latex() ? Binding::atom : Binding::comparison));
    }
    case Op::coefficient: {
      Part result{name(model_->coefficients)};
      for (int axis = 0; axis <= time_axis; ++axis) {
        for (int k = 0; k < order_along(n.b, axis); ++k) result = derivative(axis, result.text);
      }
      return result;
    }
    default:
      if (n.op == Op::setting && n.a == setting::epsilon) return {print_name("epsilon", notation_)};
      throw std::logic_error("Printer: this leaf belongs to a scheme, not to a model");
  }
}

/// The factors of nested products and reciprocals, numbers first, each with its exponent.
Printer::Factors Printer::factors(Value x) const {
  std::map<int, int> exponents = {{x.id, 1}};
  Factors found;
  // A node comes after its operands, so the last one has its whole exponent.
  while (!exponents.empty()) {
    const auto [id, exponent] = *exponents.rbegin();
    exponents.erase(id);
    const Value factor = (*x.graph)[id];
    const Node n = factor.node();
    const bool open = id == x.id || !names_.contains(id);
    if (open && n.op == Op::reciprocal) {
      exponents[n.a] -= exponent;
    } else if (open && n.op == Op::multiply) {
      exponents[n.a] += exponent;
      exponents[n.b] += exponent;
    } else if (exponent != 0) {
      found.emplace(found.begin(), factor, exponent);
    }
  }
  std::ranges::stable_sort(found, {}, [](const auto& each) {
    const Value factor = each.first;
    return factor.node().uses == 0       ? 0
           : factor.is_uniform()         ? 1
           : factor.uses(gradient_kinds) ? 3
                                         : 2;
  });
  return found;
}

Printer::Part Printer::product(Value x) {
  std::vector<std::string> above;
  std::vector<std::string> below;
  const Factors all = factors(x);
  const auto count = [&](bool up) {
    return std::ranges::count(all, up, [](const auto& each) { return each.second > 0; });
  };
  for (const auto& [factor, exponent] : all) {
    const int power = std::abs(exponent);
    Binding context = exponent > 0 || latex() ? Binding::product : Binding::power;
    if (latex() && count(false) > 0 && count(exponent > 0) == 1) context = Binding::comparison;
    (exponent > 0 ? above : below)
        .push_back(power == 1 ? operand(factor, context) : raise(factor, std::to_string(power)));
  }
  const char* times = latex() ? "\\," : " * ";
  std::string text = above.empty() ? "1" : fmt::format("{}", fmt::join(above, times));
  const std::string divisor = fmt::format("{}", fmt::join(below, times));
  if (below.empty()) return {text, Binding::product};
  if (latex()) return {"\\frac{" + text + "}{" + divisor + "}", Binding::product};
  return {text + " / " + (below.size() > 1 ? in_brackets(divisor) : divisor), Binding::product};
}

Printer::Part Printer::spell(Value x) {
  const Op op = x.node().op;
  if (arity(op) == 0) return leaf(x);
  const Value a = x.operand(0);
  const Value b = x.operand(1);
  const auto infix = [&](Binding binding, const char* sign, Binding right) {
    const std::string left = operand(a, binding);
    return Part{left + sign + operand(b, right), binding};
  };
  switch (op) {
    case Op::add: {
      const bool swap = a.node().op == Op::constant;
      const std::string left = operand(swap ? b : a, Binding::sum);
      const std::string right = operand(swap ? a : b, Binding::sum);
      return {right.starts_with('-') ? left + " - " + right.substr(1) : left + " + " + right,
              Binding::sum};
    }
    case Op::subtract: return infix(Binding::sum, " - ", Binding::product);
    case Op::less: return infix(Binding::comparison, " < ", Binding::sum);
    case Op::negate: return {"-" + operand(a, Binding::product), Binding::sum};
    case Op::multiply:
    case Op::reciprocal: return product(x);
    case Op::pow:
      return {raise(a, operand(b, latex() ? Binding::comparison : Binding::atom)), Binding::power};
    case Op::sqrt: return latex() ? Part{"\\sqrt{" + operand(a) + "}"} : call("sqrt", x);
    case Op::abs: return latex() ? Part{"\\left|" + operand(a) + "\\right|"} : call("abs", x);
    case Op::exp: return call("exp", x);
    case Op::log: return call("log", x);
    case Op::sin: return call("sin", x);
    case Op::cos: return call("cos", x);
    case Op::tanh: return call("tanh", x);
    case Op::erf: return call("erf", x);
    case Op::atan: return call("atan", x);
    case Op::floor: return call("floor", x);
    case Op::min:
    case Op::quick_min: return call("min", x);
    case Op::max:
    case Op::quick_max: return a.id == b.id ? part(a) : call("max", x);
    case Op::select: return call("where", x);
    default: throw std::logic_error("Printer: a derivative has not been carried out");
  }
}

}  // namespace fluxlb::detail
