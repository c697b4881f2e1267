#include <fluxlb/backends/detail/problem/next_change.hpp>

#include <algorithm>
#include <cmath>

#include <fluxlb/backends/detail/storage/places.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>
#include <fluxlb/dsl/detail/model/directions.hpp>

namespace fluxlb::detail {
namespace {

/// Gives the values at some places, at a time.
using ValuesAt = std::function<std::vector<double>(double time)>;

class Forecast {
 public:
  Forecast(Problem& problem, const Outlook& outlook) : problem_(problem), outlook_(outlook) {}

  /// `face` is the direction that leaves by it, or 0 for what may act anywhere.
  void look_at(const Formulas& formulas, unsigned among, const std::string& table, int face) {
    for (const Given& given : problem_.read(formulas, among, table))
      look_at({given.condition.value}, given.key, face);
  }

  /// Of expressions in the state, the largest parts that do not depend on it are looked at.
  void look_at(const Values& xs, const std::string& what, int face) {
    Table seen;
    for (Values open = xs; !open.empty() && !found;) {
      const Value x = open.back();
      open.pop_back();
      if (!x.uses(kinds(Op::time)) || seen[x.id]++ != 0) continue;
      if (x.uses(~kinds(Op::time, Op::position, Op::parameter))) {
        for (int k = 0; k < arity(x.node().op); ++k) open.push_back(x.operand(k));
        continue;
      }
      const bool in_space = x.uses(kinds(Op::position));
      compare(values_at(x, places(in_space ? 8 : 1, face)), times(4096, x), what);
      if (in_space) compare(values_at(x, places(1 << 14, face)), times(8, x), what);
    }
  }

  void look_at(const Sampler& sampler, const std::string& what) {
    const Grid& grid = problem_.grid;
    for (const Box& piece : pieces(grid.box())) {
      const auto sample = [&](double time) {
        std::vector<double> values(piece.size());
        sampler(grid, piece, time, values);
        return values;
      };
      compare(sample, times(16, problem_.graph.zero()), what);
    }
  }

  std::optional<Change> found;

 private:
  /// Spread evenly and geometrically. A short pulse lies near a number that its formula holds.
  std::vector<double> times(int count, Value x) const {
    const auto [now, end, step, tolerance] = outlook_;
    std::vector<double> all;
    for (int k = 1; k <= count; ++k) {
      const double share = static_cast<double>(k) / count;
      all.push_back(std::lerp(now, end, share));
      all.push_back(now + step * std::pow((end - now) / step, share));
    }
    Values numbers = nodes_under({x});
    std::erase_if(numbers, [](Value each) { return each.uses(~kinds(Op::parameter)); });
    for (const double number :
         evaluate(numbers, [&](const Node& n) { return problem_.parameters[n.a]; }))
      all.insert(all.end(), {std::abs(number) - step / 2, std::abs(number) + step / 2});
    std::erase_if(all, [&](double time) { return !(time > outlook_.now && time <= outlook_.end); });
    std::ranges::sort(all);
    return all;
  }

  /// Centres of cells, or of their faces; all, or `count` of them in a golden-ratio sequence.
  std::vector<Point> places(std::int64_t count, int face) const {
    const Grid& grid = problem_.grid;
    Box box = grid.box();
    if (face != 0) box.upper[axis_of(face)] = 1;
    std::vector<Point> points;
    for (std::int64_t k = 0; k < std::min(count, box.size()); ++k) {
      const double share = std::fmod(0.5 + 0.6180339887498949 * static_cast<double>(k), 1);
      const auto spread = static_cast<std::int64_t>(share * static_cast<double>(box.size()));
      Point& x = points.emplace_back(grid.centre(box.cell(count < box.size() ? spread : k)));
      if (face == 0) continue;
      const int a = axis_of(face);
      x[a] = grid.origin[a] + (sign_of(face) > 0 ? grid.cells[a] * grid.spacing : 0);
    }
    return points;
  }

  ValuesAt values_at(Value x, std::vector<Point> points) const {
    return [this, tape = Tape({x}), points = std::move(points)](double time) {
      std::vector<double> values;
      std::vector<double> scratch;
      const LeafValues leaf = [&](const Node& n) {
        if (n.op == Op::position) return points[values.size()][n.a];
        return n.op == Op::time ? time : problem_.parameters[n.a];
      };
      while (values.size() < points.size()) values.push_back(tape.first(leaf, scratch));
      return values;
    };
  }

  void compare(const ValuesAt& at, const std::vector<double>& times, const std::string& what) {
    if (found) return;
    const std::vector<double> present = at(std::max(0.0, outlook_.now - outlook_.step));
    double magnitude = 0;
    for (const double share : {0.0, 0.01, 0.1, 0.5, 1.0}) {
      for (const double value : at(share * outlook_.now))
        magnitude = std::fmax(magnitude, std::abs(value));
    }
    for (const double time : times) {
      for (auto before = present.begin(); const double value : at(time)) {
        if (std::abs(value - *before++) > outlook_.tolerance * magnitude) found = {what, time};
      }
      if (found) return;
    }
  }

  Problem& problem_;
  Outlook outlook_;
};

}  // namespace

std::optional<Change> next_change(Problem& problem, const Outlook& outlook) {
  const Setup& setup = problem.setup;
  const Model& model = problem.model;
  Graph& graph = problem.graph;
  Forecast forecast(problem, outlook);
  const auto look_at_border = [&](const Boundary& boundary, const std::string& key, int face) {
    forecast.look_at(boundary.held, Among::fields | Among::quantities, key, face);
    forecast.look_at(boundary.flux, Among::fields, key + ".flux", face);
    for (const BoundaryRule& rule : model.boundary_rules) {
      if (rule.kind.view() == boundary.type) forecast.look_at({graph[rule.held.value]}, key, face);
    }
  };
  for (int q = 1; q <= 2 * model.dimensions; ++q) {
    const auto face = setup.boundary.find(face_name(q));
    if (face != setup.boundary.end()) look_at_border(face->second, "boundary." + face->first, q);
  }
  for (const Solid& solid : setup.solids) look_at_border(solid.boundary, "solid." + solid.name, 0);

  forecast.look_at(setup.coefficients, Among::coefficients, "coefficients", 0);
  for (const auto& [name, formulas] : setup.coefficients) {
    for (const Formula& formula : formulas) {
      if (!formula.steady()) forecast.look_at(formula.sampler(), "coefficients." + name);
    }
  }
  forecast.look_at(values_of(graph, model.flux), "a flux of the system", 0);
  for (const auto* source : {&model.source, &model.gradient_source})
    forecast.look_at(values_of(graph, *source), "a source of the system", 0);
  return forecast.found;
}

}  // namespace fluxlb::detail
