#include <fluxlb/backends/detail/forecast/forecast.hpp>

#include <algorithm>
#include <map>
#include <optional>

#include <fluxlb/dsl/detail/graph/derivative.hpp>
#include <fluxlb/dsl/detail/model/directions.hpp>

namespace fluxlb::detail {
namespace {

constexpr int points_per_box = 7;
/// The midpoint rule's error in a step, as a share of a signal's range: 29 steps for a sine's
/// period.
constexpr double tolerance = 1e-3;
/// The share of its size by which a signal may change before the run is looked at again.
constexpr double notable_change = 0.1;
/// Bounds that never become sharp must not hold up a run.
constexpr int most_bounds = 4096;

/// The largest parts of `xs` that hold the time, and no leaves but `allowed` ones.
Values largest_parts(Values xs, Kinds allowed) {
  Values parts;
  for (Table seen; !xs.empty();) {
    const Value x = xs.back();
    xs.pop_back();
    if (!x.uses(kinds(Op::time)) || seen[x.id]++ != 0) continue;
    if (!x.uses(~allowed)) parts.push_back(x);
    for (int k = 0; k < arity(x.node().op) && x.uses(~allowed); ++k) xs.push_back(x.operand(k));
  }
  return parts;
}

/// Spread over a face or the grid without falling in with its symmetries.
Point scattered_point(int index, const Grid& grid, int face) {
  constexpr Point strides{0.8191725134, 0.6710436067, 0.5497004779};
  Point x = grid.origin;
  for (int a = 0; a < grid.dimensions; ++a) {
    const bool across = face != 0 && a == axis_of(face);
    const double share =
        across ? 0.5 * (1 + sign_of(face)) : std::fmod(0.5 + index * strides[a], 1);
    x[a] += share * grid.length(a);
  }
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

/// When f may first be further than `room` from `value`.
double changes_at(const Enclosure& f, double value, double room, const Interval& times,
                  double step) {
  return holds_until(times, step, [&](const Interval& part) {
    const Interval values = f.over(part);
    return std::max(value - values.low, values.high - value) > room;
  });
}

/// Host code has no bounds, so it is tried at times that are spread evenly and geometrically.
double sampled_change(const Sampler& sampler, const Grid& grid, const Interval& times, double step,
                      double share) {
  constexpr int count = 16;
  for (const Box& piece : pieces(grid.box())) {
    std::vector<double> present(piece.size());
    std::vector<double> later(piece.size());
    sampler(grid, piece, times.low, present);
    const auto [low, high] = std::ranges::minmax(present);
    const auto is_near = [room = share * std::max(-low, high)](double a, double b) {
      return std::abs(a - b) <= room;
    };
    for (int k = 1; k <= count; ++k) {
      const double way = static_cast<double>(k) / count;
      for (const double span : {step * std::pow(times.width() / step, way), way * times.width()}) {
        sampler(grid, piece, times.low + span, later);
        if (!std::ranges::equal(present, later, is_near)) return times.low + span;
      }
    }
  }
  return HUGE_VAL;
}

}  // namespace

Forecast::Forecast(Problem& problem) : problem_(problem) {
  const Model& model = problem.model;
  for (const Symbol& symbol : model.coefficients.symbols) {
    Values scalars;
    for (int k = 0; k < symbol.size; ++k)
      scalars.push_back(problem.graph.leaf(Op::coefficient, symbol.first + k));
    add(scalars, "coefficients." + std::string(symbol.name.view()), 0);
  }
  add(values_of(problem.graph, model.flux), "a flux of the system", 0);
  add(values_of(problem.graph, model.hoop), "a flux of the system", 0);
  for (const auto* source : {&model.source, &model.gradient_source})
    add(values_of(problem.graph, *source), "a source of the system", 0);
  for (const auto& [name, formulas] : problem.setup.coefficients) {
    for (const Formula& formula : formulas) {
      if (!formula.steady()) samplers_.emplace_back("coefficients." + name, formula.sampler());
    }
  }
}

void Forecast::add(const Values& xs, const std::string& what, int face) {
  if (problem_.setup.manufactured) return;
  Graph& graph = problem_.graph;
  const Values wholes = largest_parts(problem_.resolved(xs), uniform_kinds | place_kinds);
  Values parts = wholes;
  for (const Value x : largest_parts(wholes, uniform_kinds)) parts.push_back(x);
  for (const Value x : nodes_under(wholes)) {
    if (x.node().op == Op::less && x.uses(kinds(Op::position))) parts.push_back(x);
  }
  for (int index = 0; index < points_per_box && !parts.empty(); ++index) {
    const Point x = scattered_point(index, problem_.grid, face);
    Substitution here;
    for (const Value leaf : leaves_of(parts, kinds(Op::parameter) | place_kinds)) {
      const Node node = leaf.node();
      here.set(leaf, graph.constant(node.op == Op::parameter  ? problem_.parameters[node.a]
                                    : node.op == Op::position ? x[node.a]
                                                              : problem_.grid.spacing));
    }
    for (std::size_t k = 0; const Value f : here(parts)) {
      const bool is_part = k++ >= wholes.size();
      if (!f.uses(kinds(Op::time)) || f.uses(kinds(Op::setting))) continue;
      if ((is_part && f.node().op == Op::time) || std::ranges::count(known_, f.id) != 0) continue;
      Tangent in_time;
      in_time.seed(graph.leaf(Op::time), graph.one());
      known_.push_back(f.id);
      signals_.push_back({Enclosure(f), Enclosure(in_time(in_time(f))), what, is_part});
    }
  }
}

std::optional<Change> Forecast::next_change(const Interval& times, double step,
                                            double share) const {
  const Interval past{problem_.setup.time.start, times.low};
  const double last = std::max(past.low, times.low - step);  // that the state has felt
  for (const Signal& signal : signals_) {
    const Enclosure& f = signal.value;
    // Such a part as t / 5 never settles, though tanh(y t / 5) does.
    if (signal.is_part && !(f.over({times.low, 1e200}).width() < 1e50)) continue;
    const Interval range = range_of(f, past);
    const double time =
        changes_at(f, f.at(last), share * std::max(-range.low, range.high), times, step);
    if (time < HUGE_VAL) return Change{signal.what, time + step};
  }
  for (const auto& [what, sampler] : samplers_) {
    const double time = sampled_change(sampler, problem_.grid, {last, times.high}, step, share);
    if (time < HUGE_VAL) return Change{what, time};
  }
  return {};
}

Outlook Forecast::outlook(double time, double longest, int count) const {
  const double horizon = count * longest;
  const Interval ahead{time, time + horizon};
  // The far tail of a pulse is steep, but small beside the pulse.
  const Interval around{std::max(time - 2 * horizon, std::min(time, problem_.setup.time.start)),
                        time + 2 * horizon};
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

    const double room = notable_change * std::max(-each.second.low, each.second.high);
    outlook.until = std::min(outlook.until, changes_at(f, f.at(time), room, planned, outlook.step));
  }
  return outlook;
}

}  // namespace fluxlb::detail
