#include <fluxlb/backends/detail/forecast/forecast.hpp>

#include <algorithm>
#include <map>
#include <optional>

#include <fluxlb/dsl/detail/graph/derivative.hpp>

namespace fluxlb::detail {
namespace {

constexpr int points_per_box = 7;
/// The midpoint rule's error in a step, as a share of a signal's range: 29 steps for a sine's period.
constexpr double tolerance = 1e-3;
/// The share of its size by which a signal may change before the run is looked at again.
constexpr double notable_change = 0.1;
/// Bounds that never become sharp must not hold up a run.
constexpr int most_bounds = 4096;

/// The largest parts of `x` that hold the time, and no leaves but `allowed` ones.
void find_parts(Value x, Kinds allowed, Table& seen, Values& parts) {
  if (!x.uses(kinds(Op::time)) || seen[x.id]++ != 0) return;
  if (!x.uses(~allowed)) return parts.push_back(x);
  for (int k = 0; k < arity(x.node().op); ++k) find_parts(x.operand(k), allowed, seen, parts);
}

/// Spread over the box without falling in with its symmetries.
Point scattered_point(int index, const Point& lower, const Point& upper) {
  constexpr Point strides{0.8191725134, 0.6710436067, 0.5497004779};
  Point x{};
  for (int a = 0; a < 3; ++a)
    x[a] = std::lerp(lower[a], upper[a], std::fmod(0.5 + index * strides[a], 1));
  return x;
}

/// Values that f does take, and about its extremes: the interval whose bounds promise most is
/// halved, until none promises much.
Interval range_of(const Enclosure& f, const Interval& times) {
  Interval found{HUGE_VAL, -HUGE_VAL};
  const auto visit = [&](double time) {
    const double value = f.at(time);
    if (std::isfinite(value)) found = {std::min(found.low, value), std::max(found.high, value)};
  };
  const auto promise = [&](const Interval& part) {
    const Interval bounds = f.over(part);
    return std::fmax(std::fmax(found.low - bounds.low, bounds.high - found.high), 0);
  };
  visit(times.low);
  visit(times.high);
  std::multimap<double, Interval> open{{promise(times), times}};
  for (int tries = 0; tries < 256 && !open.empty(); ++tries) {
    // Of equal promises the oldest goes first, which is the widest.
    const auto best = open.extract(open.lower_bound(open.rbegin()->first));
    if (!(best.key() > 0.5 * found.width()) || best.key() == 0) break;
    const Interval part = best.mapped();
    visit(part.middle());
    for (const Interval half : {Interval{part.low, part.middle()}, {part.middle(), part.high}})
      open.emplace(promise(half), half);
  }
  return found.low <= found.high ? found : Interval{};
}

/// The first piece of `times`, at most `finest` long, that is `suspect` and `guilty`. A piece is
/// suspect whenever a part of it is. After too many tries it is the whole of what is left.
template <class Suspect, class Guilty>
std::optional<Interval> first_piece(const Interval& times, double finest, const Suspect& suspect,
                                    const Guilty& guilty) {
  std::vector<Interval> open{times};
  for (int tries = 0; !open.empty(); ++tries) {
    const Interval part = open.back();
    open.pop_back();
    if (tries == most_bounds) return Interval{part.low, times.high};
    if (!suspect(part)) continue;
    if (part.width() > finest) {
      open.insert(open.end(), {{part.middle(), part.high}, {part.low, part.middle()}});
    } else if (guilty(part)) {
      return part;
    }
  }
  return {};
}

template <class Fails>
double holds_until(const Interval& times, double step, const Fails& fails) {
  const auto piece = first_piece(times, step, fails, [](const Interval&) { return true; });
  return piece ? piece->low : HUGE_VAL;
}

}  // namespace

void Forecast::add(const Values& xs, const std::vector<double>& parameters, const Point& lower,
                   const Point& upper) {
  Values parts;
  for (const Kinds allowed : {uniform_kinds, uniform_kinds | kinds(Op::position)}) {
    Table seen;
    for (const Value x : xs) find_parts(x, allowed, seen, parts);
  }
  for (int index = 0; index < points_per_box && !parts.empty(); ++index) {
    Graph& graph = *parts[0].graph;
    const Point x = scattered_point(index, lower, upper);
    Substitution here;
    for (const Value leaf : leaves_of(parts, kinds(Op::parameter, Op::position))) {
      const Node node = leaf.node();
      here.set(leaf, graph.constant(node.op == Op::position ? x[node.a] : parameters[node.a]));
    }
    for (const Value f : here(parts)) {
      if (!f.uses(kinds(Op::time)) || f.uses(kinds(Op::setting))) continue;
      if (f.node().op == Op::time || std::ranges::count(known_, f.id) != 0) continue;
      Tangent in_time;
      in_time.seed(graph.leaf(Op::time), graph.one());
      known_.push_back(f.id);
      signals_.push_back({Enclosure(f), Enclosure(in_time(in_time(f)))});
    }
  }
}

Outlook Forecast::outlook(double time, double longest, int count) const {
  const double horizon = count * longest;
  const Interval ahead{time, time + horizon};
  // The far tail of a pulse is steep, but small beside the pulse.
  const Interval around{std::max(time - 2 * horizon, std::min(time, 0.0)), time + 2 * horizon};
  std::vector<std::pair<const Signal*, Interval>> active;
  for (const Signal& signal : signals_) {
    if (signal.value.over(ahead).width() > 0)
      active.emplace_back(&signal, range_of(signal.value, around));
  }

  const auto resolved_until = [&](double step) {
    double until = HUGE_VAL;
    for (const auto& each : active) {
      const Signal& signal = *each.first;
      const double allowed = tolerance * each.second.width();
      const auto fails = [&](const Interval& part) {
        const Interval bend = signal.curvature.over(part);
        return allowed > 0 && std::max(-bend.low, bend.high) * step * step / 24 > allowed &&
               signal.value.over(part).width() > allowed;
      };
      until = std::min(until, holds_until({time, time + count * step}, step, fails));
    }
    return until;
  };
  Outlook outlook{longest, resolved_until(longest)};
  for (int halvings = 0; halvings < 40 && outlook.until < time + 8 * outlook.step; ++halvings) {
    outlook.step /= 2;
    outlook.until = resolved_until(outlook.step);
  }

  const Interval planned{time, time + count * outlook.step};
  const double finest = std::max(1e-10 * outlook.step, 1e-15 * std::abs(planned.high));
  for (const auto& each : active) {
    const Enclosure& f = each.first->value;
    const auto jump = first_piece(
        planned, finest, [&](const Interval& part) { return f.may_switch(part); },
        [&](const Interval& part) { return f.switches(part); });
    if (jump && jump->width() <= finest) outlook.jump = std::min(outlook.jump, jump->high);
    if (jump && jump->width() > finest) outlook.until = std::min(outlook.until, jump->low);

    const double now = f.at(time);
    const double room = notable_change * std::max(-each.second.low, each.second.high);
    const auto has_changed = [&](const Interval& part) {
      const Interval values = f.over(part);
      return std::max(now - values.low, values.high - now) > room;
    };
    outlook.until = std::min(outlook.until, holds_until(planned, outlook.step, has_changed));
  }
  return outlook;
}

}  // namespace fluxlb::detail
