// The relations between units under which a model's laws keep their form.
#pragma once

#include <fluxlb/dsl/detail/graph/echelon.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

/// The places of the unknowns. Those that come last stay free in an echelon form.
struct UnitIndex {
  explicit UnitIndex(const Model& model)
      : coefficients(model.parameters.scalars.size()),
        fields(coefficients + model.coefficients.scalars.size()),
        length(fields + model.scalars()),
        time(length + 1),
        count(time + 1) {}

  int parameters = 0;
  int coefficients;
  int fields;
  int length;
  int time;
  int count;
};

/// Rows r such that the units' logarithms x must have r . x = 0.
Echelon unit_relations(const Model& model);

}  // namespace fluxlb::detail
