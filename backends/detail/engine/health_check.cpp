#include <fluxlb/backends/detail/engine/health_check.hpp>

#include <cmath>
#include <map>
#include <set>

#include <fmt/format.h>

#include <fluxlb/backends/detail/engine/first_undefined.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/region.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/backends/detail/storage/places.hpp>

namespace fluxlb::detail {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

/// What Newton's method may leave of a given value, relatively.
constexpr double allowed_miss = 1e-9;

/// How far a closed bound may be overstepped, as a share of the span or of the largest value.
constexpr double allowed_excess = 1e-4;

void merge_extremes(std::vector<std::vector<Extremes>>& places) {
  std::vector<double> values;
  for (const auto& place : places) {
    for (const Extremes& each : place) values.insert(values.end(), {-each.low, each.high});
  }
  max_over_ranks(values);
  std::vector<double> cells;  // negated, so that the first wins
  for (const auto& place : places) {
    for (const Extremes& each : place) {
      cells.push_back(-each.low == values[cells.size()] ? -static_cast<double>(each.low_cell)
                                                        : -unbounded);
      cells.push_back(each.high == values[cells.size()] ? -static_cast<double>(each.high_cell)
                                                        : -unbounded);
    }
  }
  max_over_ranks(cells);
  for (std::size_t k = 0; auto& place : places) {
    for (Extremes& each : place) {
      each = {-values[k], values[k + 1], static_cast<Index>(-cells[k]),
              static_cast<Index>(-cells[k + 1])};
      k += 2;
    }
  }
}

std::string whereabouts(const std::vector<Border>& borders, const Links* links) {
  if (links == nullptr) return "in";
  const bool is_shared = std::ranges::count(borders, links->border, &Border::like) > 1;
  return fmt::format("on {}{} next to", borders[links->border].name,
                     is_shared ? ", or a solid like it," : "");
}

}  // namespace

HealthCheck::HealthCheck(const Subdomain& domain, const Values& state,
                         const std::vector<LinkRule>& rules, const Extras& extras)
    : domain_(domain) {
  Problem& problem = domain.problem;
  Graph& graph = problem.graph;
  Graph declared(problem.declared.nodes.view());
  rates_ = copy_into(graph, rough_rates(declared, problem.declared));
  Substitution in_cell;
  in_cell.set(Op::state, state);

  // A cell may have a step to its border before it has a gradient of its own.
  const FluxSplit split = split_flux(graph, problem.model);
  const auto closures_at = [&](const Links* links, const Values& on_wall) {
    const bool is_running = !extras.closures.empty();
    if (split.closures.empty() || (is_running && links == nullptr)) return extras.closures;
    Values gradient = is_running ? problem.cell.state_gradient : problem.gradient_of(state);
    for (int i = 0; links != nullptr && i < std::ssize(state); ++i) {
      const Value w = split.continuous.quantity[i];
      const Value step = Substitution().set(Op::state, on_wall)(w) - in_cell(w);
      const Value width =
          lattice_of(graph, problem.model, problem.variant).width[axis_of(links->direction)];
      const Value across = 2 * sign_of(links->direction) / width * step;
      Value& own = gradient[i * split.dimensions + axis_of(links->direction)];
      own = select(apply(Op::less, apply(Op::abs, own), apply(Op::abs, across)), across, own);
    }
    return in_cell(split.closures_at(gradient));
  };
  const Value pace = in_cell(Tangent().seed(Op::state, extras.change)(rates_[rate::wave]));

  const auto names = scalar_names(problem.model.fields, problem.model.components);
  const auto with_results = [&](std::vector<Check> checks, const Values& results) {
    for (std::size_t k = 0; k < results.size() && extras.coming_step; ++k)
      checks.push_back({results[k], Check::finite, names[k * names.size() / results.size()], ""});
    return checks;
  };
  add_place(nullptr, state, closures_at(nullptr, {}), in_cell, pace,
            with_results(extras.checks, problem.cell.populations), "initial");
  for (std::size_t g = 0; g < rules.size(); ++g) {
    const Links& links = domain.links[g];
    std::vector<Check> checks = with_results(rules[g].checks, rules[g].returning);
    if (!extras.change.empty() || extras.coming_step)
      checks.insert(checks.end(), rules[g].running_checks.begin(), rules[g].running_checks.end());
    const Values on_wall = in_cell(rules[g].wall_state);
    add_place(&links, on_wall, closures_at(&links, on_wall), in_cell, graph.zero(), checks,
              domain.borders[links.border].key);
  }
}

void HealthCheck::add_place(const Links* links, const Values& state, const Values& closures,
                            Substitution in_cell, Value pace, std::vector<Check> checks,
                            const std::string& key) {
  Graph& graph = domain_.problem.graph;
  const Model& model = domain_.problem.model;
  const Model& declared = domain_.problem.declared;
  Substitution here;
  here.set(Op::state, state).set(Op::closure, closures);
  for (Check& check : checks) check.value = in_cell(check.value);
  for (int i = 0; const std::string& name : scalar_names(declared.fields, model.components)) {
    checks.push_back({state[i++], Check::finite, name, key});
  }
  for (const Watched& watched : model.watched) {
    if (watched.sign == Sign::any) continue;
    Value value = graph[watched.node];
    if (watched.scale != watched.node) value += allowed_excess * graph[watched.scale];
    checks.push_back({here(value), demand_of(watched.sign), std::string(watched.name.view()), key});
  }

  Values sample(state.begin(), state.begin() + declared.scalars());
  for (const Value leaf : leaves(graph, Op::coefficient, model.coefficients.scalars.size()))
    sample.push_back(leaf);
  sample.insert(sample.end(), closures.begin(), closures.end());
  Values indicators = here(rates_);
  indicators.push_back(pace);
  indicators.insert(indicators.end(), sample.begin(), sample.end());
  first_continuous_ = static_cast<int>(indicators.size());
  const Continuous continuous = continuous_of(graph, model);
  for (int i = 0; i < declared.scalars(); ++i) {
    if (continuous.is_plain(i)) continue;
    indicators.insert(indicators.end(), {here(continuous.quantity[i]), here(continuous.share(i))});
  }
  shared_ = static_cast<int>(indicators.size());

  Place place{links, checks, {}, {}, domain_.compile(sample)};
  for (const Check& check : checks) {
    const auto known = std::ranges::find(indicators, check.value.id, &Value::id);
    place.indicator_of_check.push_back(static_cast<int>(known - indicators.begin()));
    if (known == indicators.end()) indicators.push_back(check.value);
  }
  place.indicators = domain_.compile(indicators);
  if (links != nullptr)
    together([&] { place.on_links.emplace(domain_, *links, place.indicators); });
  places_.push_back(std::move(place));
}

Findings HealthCheck::look(int period, std::int64_t turn) const {
  const Region region("fluxlb::health_check");
  Findings findings;
  together([&] {
    int count = 0;
    for (const Place& place : places_) count += place.indicators.size();
    auto reduction = domain_.reduction<Extremes>(count);
    for (int first = 0; const Place& place : places_) {
      const auto include = [&](Job job) {
        job.sites.row_period = period;
        job.sites.row_remainder = static_cast<int>(turn % period);
        reduction.include(job, first);
      };
      if (place.on_links) {
        include(place.on_links->renewed());
      } else {
        domain_.for_each_job(place.indicators, include);
      }
      first += place.indicators.size();
    }
    const std::vector<Extremes> all = reduction.tallies();
    for (auto next = all.begin(); const Place& place : places_) {
      findings.extremes.emplace_back(next, next + place.indicators.size());
      next += place.indicators.size();
    }
  });
  merge_extremes(findings.extremes);

  findings.fault = first_fault(findings);
  findings.rates.assign(rates_.size(), 0);
  for (const auto& place : findings.extremes) {
    for (std::size_t k = 0; k < rates_.size(); ++k)
      findings.rates[k] = std::max(findings.rates[k], place[k].high);
  }
  const std::vector<Extremes>& cells = findings.extremes[0];
  findings.pace = std::max(-cells[rate::count].low, cells[rate::count].high);
  findings.states.assign(cells.begin() + first_state,
                         cells.begin() + first_state + domain_.problem.declared.scalars());

  const Model& declared = domain_.problem.declared;
  for (int i = 0, k = first_continuous_; i < declared.scalars(); ++i) {
    const bool is_plain = declared.nodes[declared.continuous[i]].op == Op::state;
    const Extremes& continuous = is_plain ? findings.states[i] : cells[k];
    findings.continuous_ranges.push_back(continuous.high - continuous.low);
    if (is_plain) continue;
    findings.rates.push_back(0);
    for (const auto& place : findings.extremes)
      findings.rates.back() = std::max(findings.rates.back(), place[k + 1].high);
    k += 2;
  }
  return findings;
}

std::optional<Fault> HealthCheck::first_fault(const Findings& findings) const {
  const Grid& grid = domain_.problem.grid;
  std::map<std::string, double> largest;  // by the name of what must not be negative
  for (int p = 0; const Place& place : places_) {
    for (int c = 0; const Check& check : place.checks) {
      const Extremes& found = findings.extremes[p][place.indicator_of_check[c++]];
      const auto fault = [&](const std::string& what, Index index) {
        const Cell cell = grid.box().cell(index);
        return Fault{check.key,
                     fmt::format("{} {} {} {}{}", check.name, what,
                                 whereabouts(domain_.borders, place.links),
                                 describe_cell(grid, cell), check.remedy),
                     p, cell, check.value};
      };
      if (check.demand == Check::clash) {
        if (found.high > 0) return fault("but may not cross,", found.high_cell);
        continue;
      }
      if (check.demand == Check::vanishing && std::max(-found.low, found.high) > allowed_miss) {
        return fault("has a value that no state was found for",
                     -found.low > found.high ? found.low_cell : found.high_cell);
      }
      if (found.low == -unbounded) return fault("is NaN or infinite", found.low_cell);
      if (check.demand == Check::positive && found.low <= 0)
        return fault(fmt::format("must be positive, but is {:.4g}", found.low), found.low_cell);
      if (check.demand != Check::non_negative) continue;
      double& size = largest[check.name];
      size = std::max(size, found.high);
      if (found.low < -allowed_excess * size)
        return fault(fmt::format("must not be negative, but is {:.4g}", found.low), found.low_cell);
    }
    ++p;
  }
  return std::nullopt;
}

std::vector<double> HealthCheck::own_values(const Place& place, const Routine& routine,
                                            const Cell& cell) const {
  if (!domain_.own.contains(cell)) return std::vector(routine.size(), 0.0);
  if (place.links == nullptr) return domain_.values(domain_.job(routine, single_cell(cell)));
  const Cell& corner = domain_.own.lower;
  const std::vector<Cell>& cells = place.links->cells;
  const auto link = std::ranges::find(cells, Cell{cell[0] - corner[0], cell[1] - corner[1],
                                                  cell[2] - corner[2]}) -
                    cells.begin();
  const std::vector<double> all = LinkJob(domain_, *place.links, routine).values();
  std::vector<double> values;
  for (int k = 0; k < routine.size(); ++k) values.push_back(all[k * cells.size() + link]);
  return values;
}

std::string HealthCheck::explained(const Fault& fault) const {
  const Value value = domain_.problem.resolved({fault.value})[0];
  const Values inputs = leaves_of({value}, any_kind);
  std::vector<double> numbers;
  together(
      [&] { numbers = own_values(places_[fault.place], domain_.compile(inputs), fault.cell); });
  merge_over_ranks(numbers);
  const std::string operation = first_undefined(value, [&](const Node& leaf) {
    return numbers[std::ranges::find(inputs, leaf, &Value::node) - inputs.begin()];
  });
  return operation.empty() ? fault.cause : fmt::format("{}, from {}", fault.cause, operation);
}

std::vector<Sample> HealthCheck::samples(const Findings& findings) const {
  const Grid& grid = domain_.problem.grid;
  const auto& extremes = findings.extremes;
  std::set<std::pair<int, Index>> sites;  // place and cell
  for (int k = 0; k < std::ssize(extremes[0]); ++k) {
    int lowest = 0;
    int highest = 0;
    for (int p = 1; p < std::ssize(places_) && k < shared_; ++p) {
      if (extremes[p][k].low < extremes[lowest][k].low) lowest = p;
      if (extremes[p][k].high > extremes[highest][k].high) highest = p;
    }
    // What is the same everywhere singles out no cell.
    if (extremes[lowest][k].low == extremes[highest][k].high) continue;
    sites.insert(
        {{lowest, extremes[lowest][k].low_cell}, {highest, extremes[highest][k].high_cell}});
  }

  if (sites.empty()) sites.insert({0, extremes[0][0].low_cell});

  std::vector<double> values;
  together([&] {
    for (const auto& [place, cell] : sites) {
      const std::vector<double> own =
          own_values(places_[place], places_[place].sample, grid.box().cell(cell));
      values.insert(values.end(), own.begin(), own.end());
    }
  });
  merge_over_ranks(values);

  std::vector<Sample> samples;
  auto next = values.begin();
  for (const auto& [place, cell] : sites) {
    const auto coefficients = next + domain_.problem.declared.scalars();
    const auto closures = coefficients + domain_.problem.declared.coefficients.scalars.size();
    const auto end = next + places_[place].sample.size();
    samples.push_back({grid.centre(grid.box().cell(cell)),
                       domain_.frame.time,
                       {next, coefficients},
                       {coefficients, closures},
                       {closures, end}});
    next = end;
  }
  return samples;
}

}  // namespace fluxlb::detail
