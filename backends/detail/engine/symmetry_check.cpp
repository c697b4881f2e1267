#include <fluxlb/backends/detail/engine/symmetry_check.hpp>

#include <cmath>

#include <fmt/format.h>

#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

/// The RMS of a scalar on a face, if that is more than its change from cell to cell explains.
double value_on_face(const Subdomain& domain, Observables& observables, int face, int scalar) {
  const Grid& grid = domain.problem.grid;
  const int a = axis_of(face);
  const auto layer = [&](int depth) {
    Box box = grid.box();
    depth = std::min(depth, grid.cells[a] - 1);
    box.lower[a] = sign_of(face) < 0 ? depth : grid.cells[a] - 1 - depth;
    box.upper[a] = box.lower[a] + 1;
    return observables.values({domain.problem.graph.leaf(Op::state, scalar)}, box);
  };
  const std::vector<double> first = layer(0);
  const std::vector<double> second = layer(1);
  double on_face = 0;
  double change = 0;
  double count = 0;
  for (std::size_t k = 0; k < first.size(); ++k) {
    if (std::isnan(first[k] + second[k])) continue;
    on_face += std::pow(1.5 * first[k] - 0.5 * second[k], 2);
    change += std::pow(first[k] - second[k], 2);
    ++count;
  }
  return on_face > 2 * change ? std::sqrt(on_face / count) : 0;
}

double magnitude_of(const Symbol& field, const std::vector<Extremes>& ranges) {
  double magnitude = 0;
  for (int i = field.first; i < field.first + field.size; ++i)
    magnitude = std::max({magnitude, -ranges[i].low, ranges[i].high});
  return magnitude;
}

}  // namespace

void check_symmetries(const Subdomain& domain, const std::vector<LinkRule>& rules,
                      Observables& observables, const std::vector<Extremes>& ranges) {
  const Model& model = domain.problem.model;
  for (int g = 0; const Links& links : domain.links) {
    const Border& border = domain.borders[links.border];
    const std::string& type = border.boundary->type;
    for (const int i : rules[g++].odd) {
      const Symbol& field = model.fields.symbol_of(i);
      if (!field.axial && type == "slip") continue;
      const double value = value_on_face(domain, observables, border.face, i);
      const double magnitude = magnitude_of(field, ranges);
      if (magnitude == 0 || !(value > 0.01 * magnitude)) continue;
      const std::string cause = fmt::format(
          "the initial data lack the symmetry of '{}', which sets {} to 0 on this face, where it "
          "is about {:.3g}",
          type, scalar_names(model.fields, model.components)[i], value);
      if (field.axial) {
        throw InputError(
            border.key + ".type",
            fmt::format("{}. A field {} the face needs '{}', and an oblique one must be held there",
                        cause, type == "mirror" ? "along" : "through",
                        type == "mirror" ? "symmetry" : "mirror"));
      }
      domain.problem.remarks.push_back(fmt::format("{}: {}", border.key, cause));
    }
  }
}

}  // namespace fluxlb::detail
