// What a listing compiles to: the laws dQ/dt + div(flux) = source as nodes of one graph, with the
// names that the user gave. A Model is a plain value that serves at compile time and at run time.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include <fluxlb/dsl/detail/graph/fixed_capacity.hpp>
#include <fluxlb/dsl/detail/graph/graph.hpp>
#include <fluxlb/dsl/detail/model/space.hpp>
#include <fluxlb/dsl/dimension.hpp>

namespace fluxlb::detail {

inline constexpr int max_scalars = 64;
inline constexpr int max_nodes = 8192;

/// A named scalar (rank 0), vector (1) or tensor (2): scalars `first` to `first + size` of its
/// kind. A symmetric tensor has only those on and above its diagonal.
struct Symbol {
  Name name;
  Dimension dimension;
  int rank = 0;
  int first = 0;
  int size = 0;
  // Of a conserved field.
  bool axial = false;      // its mirror image has the other sign
  bool auxiliary = false;  // a state that leaves it out has its reference value
  bool lagging = false;    // the library has added it, and it relaxes to a quantity in `Model::lag`
};

/// Symbols of one kind, and an entry for each of their scalars.
template <class Entry, int Capacity>
struct Symbols {
  FixedList<Symbol, max_scalars> symbols;
  FixedList<Entry, Capacity> scalars;

  /// The index of the symbol that holds a scalar.
  constexpr int owner(int scalar) const {
    int k = 0;
    while (scalar >= symbols[k].first + symbols[k].size) ++k;
    return k;
  }
  constexpr const Symbol& symbol_of(int scalar) const { return symbols[owner(scalar)]; }
  constexpr bool is_in_vector(int scalar) const { return symbol_of(scalar).rank == 1; }
  /// How many of the scalars have a name.
  constexpr int named() const {
    return symbols.empty() ? 0
                           : symbols[symbols.size() - 1].first + symbols[symbols.size() - 1].size;
  }
};

enum class Sign : std::uint8_t { any, positive, non_negative };

/// A scalar whose sign is kept during a run, or whose jumps add dissipation, or both.
struct Watched {
  Name name;
  int node = 0;
  int scale = 0;  // the node that a change across a cell is compared with
  Sign sign = Sign::any;
  bool sensed = false;
};

/// One scalar condition `target == value`. The target is a scalar of a field, a quantity or a
/// coefficient.
struct Assignment {
  int target = 0;
  int value = 0;
  bool odd = false;  // in the radius
};

/// One scalar condition of a boundary kind that the listing names.
struct BoundaryRule {
  Name kind;
  Assignment held;
  bool closed = false;  // the target is not held, but does not cross
};

/// Integers are indices into `nodes`.
struct Model {
  Name name;
  Message error;       // the listing's first mistake; if there is one, nothing else is meaningful
  int dimensions = 0;  // the axes of the grid
  int components = 0;  // of a vector
  Geometry geometry = Geometry::cartesian;
  FixedList<Node, max_nodes> nodes;

  Symbols<double, max_scalars> fields;  // with reference values
  /// With defaults. Those past the named ones are chosen by the solver: the weights and the lag.
  Symbols<double, 3 * max_scalars + 1> parameters;
  Symbols<double, max_scalars> coefficients;  // with defaults
  Symbols<int, 4 * max_scalars> quantities;   // gradients in them are Op::state_gradient

  // By conserved scalar Q, each of which is Op::state itself in most systems.
  FixedList<int, max_scalars> meaning;     // the field as it was declared: T, where Q is C T
  FixedList<int, max_scalars> continuous;  // W, which the moving populations carry
  FixedList<int, max_scalars> weight;      // kappa, by which they multiply it; 1 where W is Q
  int lag = 0;  // the time in which the lagging fields follow their quantities

  FixedList<int, 3 * max_scalars> flux;         // of scalar i along axis a at i * dimensions + a
  FixedList<int, max_scalars> source;           // the part without gradients
  FixedList<int, max_scalars> gradient_source;  // the rest
  /// In a curved geometry, div(flux) holds m (radial flux - hoop) / r, with m the `round_axes`. For
  /// a momentum this is the normal stress in those directions. It is empty in other geometries.
  FixedList<int, max_scalars> hoop;

  Symbols<int, max_scalars> reconstructed;  // the scalars V that Op::gradient refers to

  FixedList<Watched, max_scalars> watched;
  FixedList<BoundaryRule, 2 * max_scalars> boundary_rules;
  FixedList<Assignment, max_scalars> manufactured;
  double steps_factor = 0;  // `verify` takes factor * N^power steps per unit time; 0 if unstated
  double steps_power = 0;

  /// In a baseline, what the last scalars stand for, in terms of the declared ones and their
  /// Op::state_gradient. They relax in the time setting::epsilon.
  FixedList<int, max_scalars> carried;

  /// Whether the lattice's weights may differ by scalar and axis.
  bool has_free_weights = false;

  constexpr int scalars() const { return fields.scalars.size(); }
  constexpr int declared_scalars() const { return scalars() - carried.size(); }
  /// Populations per scalar.
  constexpr int directions() const { return 2 * dimensions + 1; }
};

/// Nodes of a graph that was started from a model's.
template <int Capacity>
constexpr Values values_of(Graph& graph, const FixedList<int, Capacity>& ids) {
  Values values;
  for (const int id : ids) values.push_back(graph[id]);
  return values;
}

/// The 1 / r of the metric terms. It is 1 / max(r, r), which tells it from a listing's own.
constexpr Value curvature_of(Graph& graph, const Model& model) {
  const int r = graph.leaf(Op::position, radial_axis(model.geometry)).id;
  return graph.raw(Op::reciprocal, graph.raw(Op::quick_max, r, r).id);
}

/// Leaves with the labels 0 to `count`.
constexpr Values leaves(Graph& graph, Op op, int count) {
  Values values;
  for (int i = 0; i < count; ++i) values.push_back(graph.leaf(op, i));
  return values;
}

/// Leaves with the labels (i, k), at i * per_scalar + k.
constexpr Values leaves(Graph& graph, Op op, int count, int per_scalar) {
  Values values;
  for (int i = 0; i < count * per_scalar; ++i) {
    values.push_back(graph.leaf(op, i / per_scalar, i % per_scalar));
  }
  return values;
}

}  // namespace fluxlb::detail
