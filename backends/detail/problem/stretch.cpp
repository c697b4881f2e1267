#include <fluxlb/backends/detail/problem/stretch.hpp>

#include <cmath>

#include <fmt/format.h>

#include <fluxlb/backends/detail/formula/parse_formula.hpp>
#include <fluxlb/backends/detail/problem/make_grid.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>

namespace fluxlb::detail {
namespace {

std::vector<double> mapped_faces(const std::string& map, const Span& span,
                                 const std::map<std::string, double>& constants,
                                 const std::string& key) {
  Graph graph;
  std::map<std::string, Value> names;
  for (const auto& [name, number] : constants) names[name] = graph.constant(number);
  names["s"] = graph.leaf(Op::input);
  const Tape tape({parse_formula(graph, map, names, key)});
  std::vector<double> faces;
  std::vector<double> scratch;
  for (int i = 0; i <= span.cells; ++i) {
    const double s = static_cast<double>(i) / span.cells;
    faces.push_back(tape.first([s](const Node& /*leaf*/) { return s; }, scratch));
    if (!std::isfinite(faces[i]))
      throw InputError(key, fmt::format("is not finite at s = {:.6g}", s));
    if (i > 0 && !(faces[i] > faces[i - 1])) {
      throw InputError(
          key, fmt::format("is not increasing: it goes from {:.6g} to {:.6g} just below s = {:.6g}",
                           faces[i - 1], faces[i], s));
    }
  }
  const double first = faces.front();
  const double last = faces.back();
  if (std::abs(first) > 1e-6 || std::abs(last - 1) > 1e-6) {
    throw InputError(
        key,
        fmt::format("must go from 0 to 1 as s does, but goes from {:.7g} to {:.7g}", first, last));
  }
  for (double& face : faces) face = span.origin + span.length * ((face - first) / (last - first));
  return faces;
}

void check_zones(const Stretch& stretch, const Span& span, const std::string& key) {
  if (stretch.fine.empty()) throw InputError(key, "needs a formula in s, or zones that are `fine`");
  if (!(std::isnormal(stretch.width) && stretch.width > 0))
    throw InputError(key + ".width", fmt::format("must be positive, not {}", stretch.width));
  if (!(stretch.growth >= 1 && stretch.growth <= most_growth_of_cells)) {
    throw InputError(
        key + ".growth",
        fmt::format("is the ratio of a cell's width to its neighbour's, from 1 to {}, and not {}",
                    most_growth_of_cells, stretch.growth));
  }
  if (stretch.widest && !(*stretch.widest >= stretch.width))
    throw InputError(key + ".widest", "must not be less than `width`");
  const double slack = 1e-9 * span.length;
  for (const auto& [from, to] : stretch.fine) {
    if (from <= to && from >= span.origin - slack && to <= span.origin + span.length + slack)
      continue;
    throw InputError(key + ".fine", fmt::format("[{}, {}] is no zone between {:.7g} and {:.7g}",
                                                from, to, span.origin, span.origin + span.length));
  }
}

/// The wanted width rises linearly away from the zones, which makes the cells grow geometrically.
class Zones {
 public:
  Zones(const Stretch& stretch, const Span& span)
      : stretch_(stretch), slope_(std::log(stretch.growth)), zones_(stretch.fine) {
    for (const auto& [from, to] : stretch.fine) {
      for (const double shift : {-span.length, span.length}) {
        if (span.periodic) zones_.push_back({from + shift, to + shift});
      }
    }
    const double end = span.origin + span.length;
    const double rise =
        stretch.widest && slope_ > 0 ? (*stretch.widest - stretch.width) / slope_ : 0;
    knots_ = {span.origin, end};
    for (const auto& [from, to] : zones_) {
      knots_.insert(knots_.end(), {from - rise, from, to, to + rise});
      for (const auto& other : zones_) knots_.push_back(0.5 * (to + other[0]));
    }
    std::erase_if(knots_, [&](double x) { return x < span.origin || x > end; });
    std::ranges::sort(knots_);
    knots_.erase(std::unique(knots_.begin(), knots_.end()), knots_.end());

    cells_ = {0};
    for (std::size_t k = 0; k + 1 < knots_.size(); ++k) {
      const double even = (knots_[k + 1] - knots_[k]) / width_at(knots_[k]);
      const double gain = slope_after(k) * even;
      cells_.push_back(cells_.back() + even * (gain == 0 ? 1 : std::log1p(gain) / gain));
    }
  }

  double cells() const { return cells_.back(); }

  double position_after(double cells) const {
    const auto k = static_cast<std::size_t>(
        std::upper_bound(cells_.begin() + 1, cells_.end() - 1, cells) - cells_.begin() - 1);
    const double more = cells - cells_[k];
    const double slope = slope_after(k);
    return knots_[k] + width_at(knots_[k]) * (slope == 0 ? more : std::expm1(slope * more) / slope);
  }

 private:
  double width_at(double x) const {
    double distance = HUGE_VAL;
    for (const auto& [from, to] : zones_)
      distance = std::min(distance, std::max({from - x, x - to, 0.0}));
    return std::min(stretch_.width + slope_ * distance, stretch_.widest.value_or(HUGE_VAL));
  }

  double slope_after(std::size_t knot) const {
    return (width_at(knots_[knot + 1]) - width_at(knots_[knot])) /
           (knots_[knot + 1] - knots_[knot]);
  }

  const Stretch& stretch_;
  double slope_;
  std::vector<std::array<double, 2>> zones_;  // with their periodic images
  std::vector<double> knots_;                 // the width is linear between these
  std::vector<double> cells_;                 // up to each
};

std::vector<double> zoned_faces(const Stretch& stretch, const Span& span, const std::string& key) {
  check_zones(stretch, span, key);
  const Zones zones(stretch, span);
  const double count = span.cells > 0 ? span.cells : std::ceil(zones.cells() * (1 - 1e-9));
  if (!(count <= max_cells_with_faces))
    throw InputError(key + ".width", fmt::format("needs {:.3g} cells, and the limit is {}", count,
                                                 max_cells_with_faces));
  std::vector<double> faces;
  for (int i = 0; i < count; ++i) faces.push_back(zones.position_after(zones.cells() * i / count));
  faces.push_back(span.origin + span.length);
  return faces;
}

void require_gentle(const std::vector<double>& faces, bool periodic, const std::string& key) {
  const std::size_t count = faces.size() - 1;
  for (std::size_t i = 1; i < count + (periodic ? 1 : 0); ++i) {
    const auto [thin, thick] =
        std::minmax({faces[i] - faces[i - 1], faces[i % count + 1] - faces[i % count]});
    if (thick <= (1 + 1e-9) * most_growth_of_cells * thin) continue;
    throw InputError(
        key,
        fmt::format("is too abrupt: the cells that meet at {:.6g}{} differ in width by a factor of "
                    "{:.3g}, and the limit is {}. Take a smoother map, or more cells",
                    faces[i], i == count ? ", across the periodic face," : "", thick / thin,
                    most_growth_of_cells));
  }
}

}  // namespace

std::vector<double> stretched_faces(const Stretch& stretch, const Span& span,
                                    const std::map<std::string, double>& constants,
                                    const std::string& key) {
  if (!stretch.map.empty() && !stretch.fine.empty())
    throw InputError(key, "give a formula in s or zones, not both");
  std::vector<double> faces = stretch.map.empty() ? zoned_faces(stretch, span, key)
                                                  : mapped_faces(stretch.map, span, constants, key);
  require_gentle(faces, span.periodic, key);
  return faces;
}

}  // namespace fluxlb::detail
