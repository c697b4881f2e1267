// The grid of a set-up.
#pragma once

#include <fluxlb/backends/setup.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

inline constexpr int max_cells_per_axis = 1 << 30;
inline constexpr int max_cells_with_faces = 1 << 24;  // along an axis, unless all are cubes

using GridFaces = std::array<std::vector<double>, 3>;

/// Whether the numbers are finite and rise.
bool are_faces(const std::vector<double>& faces);

/// Sets the grid's origin, counts and widths.
void set_faces(Grid& grid, GridFaces faces);

/// The cells of a domain, on a `grid` that has its dimensions and its periodic axes. `constants`
/// are the names that a map may use. Throws InputError.
Grid with_cells(Grid grid, const Domain& domain,
                const std::map<std::string, double>& constants = {});

/// One without cells, of a model's dimensions and geometry. Only the radius is not periodic.
Grid grid_for(const Model& model);

/// Whether the face that a direction leaves by is at radius 0.
bool is_axis(const Grid& grid, int face);

/// Adds the face at radius 0, if there is one, as a mirror. Throws InputError if it is given as
/// anything else.
Setup with_axis(Setup setup, const Model& model);

/// Throws InputError unless each axis has two boundaries or none, the axis of a curved geometry
/// included.
Grid make_grid(const Setup& setup, const Model& model);

}  // namespace fluxlb::detail
