#include <fluxlb/backends/detail/interpreter/source_text.hpp>

#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

namespace fluxlb::detail {
namespace {

/// {0} to {2} are the operands, {3} is the number, and {4} and {5} are a leaf's labels.
const char* pattern_of(const Step& step) {
  switch (step.fusion) {
    case Fusion::scale: return "{3} * {0}";
    case Fusion::scale_add: return "{3} * {0} + {1}";
    case Fusion::scale_subtract: return "{3} * {0} - {1}";
    case Fusion::multiply_add: return "{0} * {1} + {2}";
    case Fusion::multiply_subtract: return "{0} * {1} - {2}";
    case Fusion::subtract_product: return "{2} - {0} * {1}";
    case Fusion::none: break;
  }
  switch (step.op) {
    case Op::constant: return "{3}";
    case Op::time: return "time";
    case Op::input: return "input({4})";
    case Op::population: return "population({4}, {5})";
    case Op::negate: return "-{0}";
    case Op::reciprocal: return "1 / {0}";
    case Op::sqrt: return "sqrt({0})";
    case Op::exp: return "exp({0})";
    case Op::log: return "log({0})";
    case Op::sin: return "sin({0})";
    case Op::cos: return "cos({0})";
    case Op::tanh: return "tanh({0})";
    case Op::erf: return "erf({0})";
    case Op::atan: return "atan({0})";
    case Op::abs: return "fabs({0})";
    case Op::floor: return "floor({0})";
    case Op::add: return "{0} + {1}";
    case Op::subtract: return "{0} - {1}";
    case Op::multiply: return "{0} * {1}";
    case Op::pow: return "pow({0}, {1})";
    case Op::min: return "{1} < {0} || {1} != {1} ? {1} : {0}";
    case Op::max: return "{1} > {0} || {1} != {1} ? {1} : {0}";
    case Op::quick_min: return "{1} < {0} ? {1} : {0}";
    case Op::quick_max: return "{1} > {0} ? {1} : {0}";
    case Op::less: return "{0} < {1} ? 1.0 : 0.0";
    case Op::hash: return "hash_of({0}, {1})";
    case Op::select: return "{0} != 0 ? {1} : {2}";
    default: throw std::logic_error("a step of a routine has no source text");
  }
}

}  // namespace

const char* const source_preamble = R"(
FUNCTION unsigned long long stirred(unsigned long long state, double number) {
  unsigned long long bits = 0;
  if (number != 0) memcpy(&bits, &number, sizeof bits);
  state = (state ^ bits) + 0x9E3779B97F4A7C15;
  state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
  state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
  return state ^ (state >> 31);
}
FUNCTION double hash_of(double a, double b) {
  return a != a || b != b ? a + b : (stirred(stirred(0, a), b) >> 11) * 0x1p-53;
}
)";

SourceText source_text_of(const Routine& routine) {
  SourceText text;
  const auto name = [](int index) { return fmt::format("r[{}]", index); };
  int registers = 1;
  for (const Step& step : routine.steps()) {
    const std::string value =
        fmt::format(fmt::runtime(pattern_of(step)), name(step.a), name(step.b), name(step.c),
                    fmt::format("numbers[{}]", text.numbers.size()), step.a, step.b);
    if (value.starts_with("numbers")) text.numbers.push_back(step.number);
    text.statements += fmt::format("  {} = {};\n", name(step.out), value);
    registers = std::max(registers, step.out + 1);
  }
  for (int k = 0; const int index : routine.results())
    text.statements += fmt::format("  result({}) = {};\n", k++, name(index));
  text.statements.insert(0, fmt::format("  double {};\n", name(registers)));
  return text;
}

}  // namespace fluxlb::detail
