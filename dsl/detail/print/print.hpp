// Expressions as text or LaTeX, in the user's own names.
#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include <fluxlb/dsl/detail/print/notation.hpp>

namespace fluxlb::detail {

/// Prints values of a graph that was started from the model's nodes. A part that is a named
/// quantity appears by its name.
class Printer {
 public:
  Printer(const Model& model, Notation notation);

  std::string operator()(Value x) { return part(x).text; }
  /// The same, but `x` itself is spelled out even if it has a name.
  std::string definition(Value x) { return spell(x).text; }

  /// Long parts are printed as short symbols, since a shared graph can be a vast tree. These are
  /// the symbols so far, and what they stand for.
  const std::vector<std::pair<std::string, std::string>>& abbreviations() const {
    return abbreviations_;
  }

 private:
  enum class Binding { comparison, sum, product, power, atom };
  struct Part {
    std::string text;
    Binding binding = Binding::atom;
  };

  using Factors = std::vector<std::pair<Value, int>>;

  bool latex() const { return notation_ == Notation::latex; }
  Part part(Value x);
  /// In brackets if it binds less tightly than `context`.
  std::string operand(Value x, Binding context = Binding::comparison);
  Part spell(Value x);
  Part leaf(Value x);
  Factors factors(Value x) const;
  Part product(Value x);
  Part call(const char* function, Value x);
  Part derivative(int axis, const std::string& of) const;
  std::string raise(Value base, const std::string& exponent);
  std::string in_brackets(const std::string& text) const;

  const Model* model_;
  Notation notation_;
  std::map<int, std::string> names_;  // by node
  std::map<int, Part> printed_;
  std::vector<std::pair<std::string, std::string>> abbreviations_;
};

}  // namespace fluxlb::detail
