// The parts of reading a case, and what they share. Mistakes throw InputError at their key.
#pragma once

#include <string>

#include <fluxlb/apps/detail/case_file/run_plan.hpp>
#include <fluxlb/apps/shapes.hpp>

namespace fluxlb::detail {

struct CaseContext {
  const Model& model;
  std::string path;
  Constants parameters;
  Grid grid;
  std::vector<std::string>& inputs;  // gets each file that is named

  Point point(const CaseEntry& entry) const;
  /// The input file that an entry names, relative to the case file.
  std::string file(const CaseEntry& entry) const;
};

/// Applies the `--set`s, and gives the parameters of a case, or of no case if `root` is empty.
std::map<std::string, std::vector<double>> read_parameters(const Model& model, CaseEntry& root,
                                                           const Overrides& overrides);

/// Fills in `domain`, with the counts that its zones need, and gives its cells.
Grid read_domain(const Model& model, const CaseEntry& root, const Constants& constants,
                 Domain& domain);

/// The initial data, coefficients, boundaries, solids and relaxation times.
void read_conditions(const CaseContext& context, const CaseEntry& root, Setup& setup);

/// A shape, and what is known of it.
struct Body {
  Shape shape;
  Bounds bounds{{-shapes::endless, -shapes::endless, -shapes::endless},
                {shapes::endless, shapes::endless, shapes::endless}};
  bool is_true_distance = true;
};

/// Distances need not be exact beyond `reach`.
Body read_shape(const CaseContext& context, const CaseEntry& table, double reach);
Body read_voxels(const CaseContext& context, const CaseEntry& table);

/// A coefficient field that a shape gives.
Formula read_blend(const CaseContext& context, const CaseEntry& table);

/// The directory, the series and the checkpoints.
void read_output(const CaseContext& context, const CaseEntry& root, RunPlan& plan);

}  // namespace fluxlb::detail
