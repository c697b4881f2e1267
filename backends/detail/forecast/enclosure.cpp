#include <fluxlb/backends/detail/forecast/enclosure.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fluxlb/dsl/detail/graph/operations.hpp>
#include <fluxlb/dsl/detail/graph/substitute.hpp>

namespace fluxlb::detail {
namespace {

constexpr Interval anything{-HUGE_VAL, HUGE_VAL};

bool holds(const Interval& x, double number) { return x.low <= number && number <= x.high; }
Interval hull(const Interval& x, const Interval& y) {
  return {std::fmin(x.low, y.low), std::fmax(x.high, y.high)};
}

struct Operation {
  double a, b;
  double& result;

  template <Op op>
  void run() const {
    result = compute<op>(a, b, 0.0);
  }
};

double value_of(Op op, double a, double b) {
  double result = NAN;
  dispatch(op, Operation{a, b, result});
  return result;
}

/// For an operation that is monotonic in each operand. Corners that are undefined do not count.
Interval at_corners(Op op, const Interval& a, const Interval& b) {
  Interval result{NAN, NAN};
  for (const double x : {a.low, a.high}) {
    for (const double y : {b.low, b.high}) {
      const double value = value_of(op, x, y);
      result = hull(result, {value, value});
    }
  }
  return result;
}

/// Of the sine or the cosine, whose crests are at `crest` and whole turns from it.
Interval of_wave(Op op, const Interval& a, double crest) {
  constexpr double turn = 2 * std::numbers::pi;
  const auto passes = [&](double phase) {
    return std::floor((a.high - phase) / turn) > std::floor((a.low - phase) / turn);
  };
  const Interval ends = at_corners(op, a, a);
  return {passes(crest + turn / 2) ? -1 : ends.low, passes(crest) ? 1 : ends.high};
}

Interval enclose(const Node& node, const Interval& a, const Interval& b, const Interval& c) {
  const Op op = node.op;
  const auto with_zero = [&](const Interval& ends, double at_zero) {
    return holds(a, 0) ? hull(ends, {at_zero, at_zero}) : ends;
  };
  switch (op) {
    case Op::select: return !holds(a, 0) ? b : a.width() == 0 ? c : hull(b, c);
    case Op::multiply:
      if (node.a != node.b) break;
      return with_zero(at_corners(Op::pow, a, {2, 2}), 0);
    case Op::reciprocal: return holds(a, 0) && a.width() > 0 ? anything : at_corners(op, a, a);
    case Op::sin: return of_wave(op, a, std::numbers::pi / 2);
    case Op::cos: return of_wave(op, a, 0);
    case Op::hash:
      if (a.width() == 0 && b.width() == 0) break;
      return {0, 1};
    case Op::abs:
    case Op::sqrt:
    case Op::log:
    case Op::pow: return with_zero(at_corners(op, a, b), value_of(op, 0, b.low));
    default: break;
  }
  return at_corners(op, a, b);
}

/// Which of its smooth pieces an operation is on, or NaN if it may be on several.
double branch_of(Op op, const Interval& a, const Interval& b) {
  const auto only = [](const Interval& x) {
    return x.width() > 0 ? NAN : std::fmax(x.low, -1e300);
  };
  switch (op) {
    case Op::floor: return only(at_corners(op, a, a));
    case Op::abs: return only(at_corners(Op::less, a, {0, 0}));
    case Op::less:
    case Op::min:
    case Op::max: return only(at_corners(Op::less, a, b));
    default: return 0;
  }
}

}  // namespace

Enclosure::Enclosure(Value f) : nodes_(detached({f}).nodes) {}

std::vector<Interval> Enclosure::of_nodes(const Interval& times) const {
  std::vector<Interval> all;
  all.reserve(nodes_.size());
  for (const Node& node : nodes_) {
    if (arity(node.op) > 0) {
      const Interval a = all[node.a];
      const int count = arity(node.op);
      all.push_back(enclose(node, a, count > 1 ? all[node.b] : a, count > 2 ? all[node.c] : a));
    } else {
      all.push_back(node.op == Op::time ? times : Interval{node.number, node.number});
    }
  }
  return all;
}

std::vector<double> Enclosure::branches(const Interval& times) const {
  const std::vector<Interval> all = of_nodes(times);
  std::vector<double> taken;
  for (const Node& node : nodes_) {
    if (arity(node.op) == 0) continue;
    taken.push_back(branch_of(node.op, all[node.a], all[arity(node.op) > 1 ? node.b : node.a]));
  }
  return taken;
}

bool Enclosure::may_switch(const Interval& times) const {
  return std::ranges::any_of(branches(times), [](double branch) { return std::isnan(branch); });
}

bool Enclosure::switches(const Interval& times) const {
  return branches({times.low, times.low}) != branches({times.high, times.high});
}

}  // namespace fluxlb::detail
