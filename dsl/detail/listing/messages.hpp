// A listing's expressions, shapes and dimensions in the user's words, for its messages.
#pragma once

#include <string_view>

#include <fluxlb/dsl/detail/listing/listing.hpp>
#include <fluxlb/dsl/detail/model/component_names.hpp>

namespace fluxlb::detail {

using Phrase = FixedString<120>;

/// To four decimals.
constexpr Phrase spell_number(double number) {
  Phrase text(number < 0 ? "-" : "");
  double size = number < 0 ? -number : number;
  int exponent = 0;
  if (size != 0 && (size < 1e-2 || size >= 1e6)) {
    for (; size < 1; size *= 10) --exponent;
    for (; size >= 10 && exponent < 309; size /= 10) ++exponent;
  }
  if (!(size < 1e6)) return text.append("inf");
  long long digits = static_cast<long long>(size * 2e4 + 1) / 2;
  text.append(digits / 10000, digits % 10000 != 0 ? "." : "");
  for (long long unit = 10000; (digits %= unit) != 0; unit /= 10) text.append(10 * digits / unit);
  return exponent == 0 ? text : text.append("e", exponent);
}

/// Operands more than `depth` levels down become "...".
constexpr Phrase spell_to_depth(const Listing& listing, const Form& form, int depth) {
  using enum Function;
  if (form.function == symbol) return Phrase(form.name);
  if (form.function == number) return spell_number(form.number);
  if (depth == 0) return Phrase("...");
  const auto operand = [&](int k, Function loosest = equal) {
    const Form& inner = listing.forms[form.operands[k]];
    const Phrase text = spell_to_depth(listing, inner, depth - 1);
    const bool bare = inner.function < equal || inner.function >= loosest || depth == 1;
    return bare ? text : Phrase("(").append(text, ")");
  };
  const std::string_view name = name_of(form.function);
  if (form.function < negate) {
    const bool product = form.function >= times;
    const Function left = product ? times : equal;
    const Function right = product ? negate : form.function == minus ? times : equal;
    return operand(0, left).append(" ", name, " ", operand(1, right));
  }
  if (form.function < component) return Phrase(name).append(operand(0, times));
  if (form.function == component) return operand(0, component).append("[", operand(1), "]");
  if (form.function == eye) return Phrase("eye<").append(operand(0), ">()");
  Phrase text(name);
  for (int k = 0; k < 3 && form.operands[k] >= 0; ++k) text.append(k == 0 ? "(" : ", ", operand(k));
  return text.append(")");
}

/// In as much detail as fits in `length` letters.
constexpr Phrase spell(const Listing& listing, const Form& form, std::size_t length = 80) {
  Phrase best = spell_to_depth(listing, form, 1);
  for (int depth = 2; depth < 7 && best.view().find("...") != std::string_view::npos; ++depth) {
    const Phrase longer = spell_to_depth(listing, form, depth);
    if (longer.view().size() > length) break;
    best = longer;
  }
  return best;
}

constexpr Phrase in_backticks(const Listing& listing, const Form& form) {
  return Phrase("`").append(spell(listing, form), "`");
}

constexpr std::string_view spell_rank(int rank) {
  constexpr const char* names[] = {"a scalar", "a vector", "a tensor", "a tensor of rank 3"};
  return names[rank];
}

constexpr Phrase spell_dimension(const Dimension& dimension) {
  constexpr const char* names[] = {"mass", "length", "time", "temperature", "amount", "current"};
  Phrase text;
  int i = 0;
  for (const double exponent : dimension.exponents) {
    if (exponent != 0) text.append(text.empty() ? "" : " ", names[i]);
    if (exponent != 0 && exponent != 1) text.append("^", spell_number(exponent));
    ++i;
  }
  return text.empty() ? Phrase("dimensionless") : text;
}

constexpr Phrase spell_component(std::string_view name, int rank, int index, int dimensions) {
  return Phrase(name).append(component_suffix(rank, index, dimensions));
}

constexpr Phrase spell_field(const Model& model, int scalar) {
  const Symbol& field = model.fields.symbol_of(scalar);
  const int component = component_of(field, scalar - field.first, model.components);
  return spell_component(field.name.view(), field.rank, component, model.components);
}

/// The expression that `node` is a scalar of, by its name if it has one.
constexpr Phrase spell_node(const Listing& listing, int node) {
  const Form* found = nullptr;
  for (const Form& form : listing.forms) {
    if (found != nullptr && (found->name != nullptr || form.name == nullptr)) continue;
    for (int i = 0; i < listing.size(form.rank); ++i) {
      if (form.nodes[i] == node) found = &form;
    }
  }
  return found != nullptr ? in_backticks(listing, *found) : Phrase("an expression");
}

}  // namespace fluxlb::detail
