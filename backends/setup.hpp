// Everything that defines a problem, as plain data with the keys of a case file. Wherever a name is
// asked for, a vector's component such as "u_x" will do.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <fluxlb/backends/formula.hpp>
#include <fluxlb/dsl/scheme.hpp>

namespace fluxlb {

enum class Precision { double_precision, single_precision };

/// Names, each with a formula for every component. A lone 0 fits any shape.
using Formulas = std::map<std::string, std::vector<Formula>>;

/// How the widths of the cells vary along an axis: by a map, or by zones.
struct Stretch {
  /// A formula in s and the parameters. It takes a face's share of the cells, from 0 to 1, to its
  /// share of the length.
  std::string map{};

  std::vector<std::array<double, 2>> fine{};  // each zone's ends, which may be the same
  double width = 0;                           // in those zones
  double growth = 1.05;                       // from cell to cell, away from them
  std::optional<double> widest{};
};

struct Domain {
  std::vector<double> origin;  // zero if empty
  std::vector<double> size;
  /// On an axis with zones, 0 is as many as they need; other counts scale all widths.
  std::vector<int> cells;
  std::map<std::string, Stretch> stretch{};  // "x", "y", "z"
};

/// Conditions on a face or a solid. Scalars that they leave open are extrapolated.
struct Boundary {
  /// A kind that the system names, or "symmetry", "mirror", "slip", "inflow", "outflow" or
  /// "far_field". The other members add to it and override it.
  std::string type;
  // These formulas may hold the names of fields and quantities, for their values on the boundary.
  Formulas held;                     // fields or quantities
  Formulas flux;                     // of fields, into the domain, per area and time
  std::vector<std::string> no_flux;  // fields or quantities
  /// On a face: the values are held on average, and waves pass.
  bool absorbing = false;
  /// Of that average. By default it is 2.5 times as long as the fastest wave takes through the box.
  std::optional<double> averaging_time{};
};

struct Solid {
  std::string name;
  /// Signed distance to the surface, negative inside. Only its sign and zeros must be exact, and
  /// its slope gives the normal. It is called from one thread.
  std::function<double(const Point&)> distance;
  Boundary boundary;
  /// Set-up is quick for many solids that give a box around them. It may cross a periodic face.
  std::optional<Bounds> bounds{};
  /// The distance is a true one up to a cell from the surface, which makes thin parts cheap to
  /// find.
  bool is_true_distance = false;
};

struct TimeStep {
  std::optional<double> step;
  std::optional<double> courant;
  /// If positive, the step is shortened until it divides this.
  double interval = 0;
  /// The time of the initial data.
  double start = 0;
  /// Takes steps far past the limit of diffusion. A steady state is the same and comes much sooner,
  /// but the way to it is not the true one.
  bool accelerated = false;
};

/// Relaxation times by field, in steps. What is left out is chosen.
struct Relaxation {
  std::map<std::string, double> tau;
  std::map<std::string, double> tau_even;
  /// Scales the dissipation that the system's positive and watched quantities trigger.
  double capturing = 1;
  /// Gives all moving populations the weight c^2, even where others would allow a longer step.
  bool plain_weights = false;
};

struct Setup {
  Scheme scheme = Scheme::corrected;
  std::map<std::string, std::vector<double>> parameters;
  Domain domain;
  TimeStep time;
  Relaxation relaxation;
  Formulas initial;                          // fields or quantities that fix the state
  Formulas coefficients;                     // those left out keep their defaults
  std::map<std::string, Boundary> boundary;  // "x_min", "x_max", ...; other axes are periodic
  std::vector<Solid> solids;
  /// Takes the initial data and coefficients from the system's exact solution, and adds the source
  /// that makes it exact. The step is then taken as given.
  bool manufactured = false;
  /// How many steps a CPU may take in one pass through memory; 0 chooses. No result depends on it.
  int steps_per_pass = 0;
  /// Keeps a second copy of the populations, from which a failure is traced to where it began. Up
  /// to 64 MiB of them in a rank always have one.
  bool trace_failures = false;
  /// Is told, while a solver is set up, what is being done and which share of that is.
  std::function<void(const char* stage, double done)> progress{};
  /// A steady state, in formulas, that the scheme keeps to round-off. Without it, that is the
  /// initial data at rest, if a source balances their flux.
  Formulas background{};
  /// In a manufactured set-up, what the faces hold and let through is the exact solution's.
  bool exact_on_faces = false;
};

}  // namespace fluxlb
