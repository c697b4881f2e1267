// Looking at a solver's state. `names` are fields, quantities, coefficients, components or
// "grad(name)"; none means all fields and quantities. A file appears whole or not at all, and
// replaces an older one. Bad arguments throw InputError, and failed writes RunError. Under MPI
// every rank makes the same calls, and there is one file.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include <fluxlb/backends/solver.hpp>

namespace fluxlb {

/// VTK image data (.vti), with a cell array for each name. A stretched grid needs a rectilinear
/// file (.vtr), which any grid may have.
void write_vtk(const Solver& solver, const std::string& path, std::vector<std::string> names = {});
/// In single precision, an array stays double if floats would lose its size or its variation.
void write_vtk(const Solver& solver, const std::string& path, std::vector<std::string> names,
               Precision precision);

/// A row for each cell: its centre, then the values.
void write_csv(const Solver& solver, const std::string& path, std::vector<std::string> names = {});

enum class Colours { automatic, sequential, diverging };

/// The plane at right angles to `axis` through `position`.
struct Slice {
  int axis = 2;
  double position = 0;
};

struct Picture {
  std::string field;                             // a vector stands for its magnitude
  std::optional<std::array<double, 2>> range{};  // by default, the extremes of what is shown
  Colours colours = Colours::automatic;
  std::optional<Slice> slice{};  // in 3D; by default, the middle of z
};

/// Coloured cells with axes and a colour bar, or a curve in 1D.
void write_png(const Solver& solver, const std::string& path, const Picture& picture);

/// The scalars at a point, interpolated linearly between cell centres; NaN deep in a solid.
std::vector<double> probe(const Solver& solver, const Point& point,
                          std::vector<std::string> names = {});

}  // namespace fluxlb
