// The object that a listing declares its system on. This header brings in all that a listing needs.
#pragma once

#include <initializer_list>
#include <string_view>

#include <array>
#include <fluxlb/dsl/detail/listing/finish_listing.hpp>
#include <fluxlb/dsl/detail/listing/lower.hpp>
#include <fluxlb/dsl/detail/listing/statements.hpp>
#include <fluxlb/dsl/dimension.hpp>
#include <fluxlb/dsl/functions.hpp>
#include <fluxlb/dsl/geometry.hpp>

namespace fluxlb {

/// Laws dQ/dt + div(flux) = source. A mistake does not interrupt the listing: the first one is
/// kept, and becomes a compile error where the system is used.
template <int Dimensions>
class ConservationLaws {
  static_assert(Dimensions >= 1 && Dimensions <= 3, "ConservationLaws: space has 1, 2 or 3 axes");
  using Components = std::initializer_list<double>;

 public:
  constexpr explicit ConservationLaws(std::string_view name) {
    listing_.model.name = detail::Name(name);
    listing_.model.dimensions = listing_.model.components = Dimensions;
    if (name.empty() || name.size() > detail::max_name_length) {
      listing_.fail("the system's name must have 1 to ", detail::max_name_length, " letters");
    }
  }

  /// Laws in space keep their three components, and run on a grid of fewer axes. It must come
  /// before any derivative or position.
  constexpr void geometry(Geometry geometry, FLUXLB_CALLER) {
    listing_.line = line;
    detail::state_geometry(listing_, geometry);
  }

  /// Those of the grid.
  constexpr int axes() const { return listing_.model.dimensions; }

  /// Densities are multiples of a reference density, and count as dimensionless.
  constexpr void unit_density() { listing_.unit_density = true; }

  /// A conserved scalar, with a typical value.
  constexpr Variable state(std::string_view name, Dimension dimension = {}, double reference = 1,
                           FLUXLB_CALLER) {
    return declare(listing_.model.fields, detail::Op::state, name, dimension, 0, {reference}, line);
  }
  constexpr Variable state(std::string_view name, double reference, FLUXLB_CALLER) {
    return state(name, Dimension{}, reference, line);
  }

  /// A conserved vector, with a typical value.
  constexpr Variable vector(std::string_view name, Dimension dimension = {},
                            Components reference = {}, FLUXLB_CALLER) {
    return declare(listing_.model.fields, detail::Op::state, name, dimension, 1, reference, line);
  }
  constexpr Variable vector(std::string_view name, Components reference, FLUXLB_CALLER) {
    return vector(name, Dimension{}, reference, line);
  }

  /// A conserved tensor, with a typical value by rows.
  constexpr Variable tensor(std::string_view name, Dimension dimension = {},
                            Components reference = {}, FLUXLB_CALLER) {
    return declare(listing_.model.fields, detail::Op::state, name, dimension, 2, reference, line);
  }
  constexpr Variable tensor(std::string_view name, Components reference, FLUXLB_CALLER) {
    return tensor(name, Dimension{}, reference, line);
  }

  /// The same with only the scalars on and above the diagonal: xx, xy, yy in the plane.
  constexpr Variable symmetric_tensor(std::string_view name, Dimension dimension = {},
                                      Components reference = {}, FLUXLB_CALLER) {
    return declare(listing_.model.fields, detail::Op::state, name, dimension, 2, reference, line,
                   true);
  }
  constexpr Variable symmetric_tensor(std::string_view name, Components reference, FLUXLB_CALLER) {
    return symmetric_tensor(name, Dimension{}, reference, line);
  }

  /// `Count` conserved scalars, such as species, called name_0, name_1, ...
  template <int Count>
  constexpr std::array<Variable, Count> states(std::string_view name, Dimension dimension = {},
                                               double reference = 1, FLUXLB_CALLER) {
    std::array<Variable, Count> all{};
    for (int i = 0; i < Count; ++i) all[i] = state(Numbered(name, i), dimension, reference, line);
    return all;
  }

  /// A number that can be set at run time, or with a list for its default, a vector.
  constexpr Variable parameter(std::string_view name, Dimension dimension = {}, double value = 1,
                               FLUXLB_CALLER) {
    return declare(listing_.model.parameters, detail::Op::parameter, name, dimension, 0, {value},
                   line);
  }
  constexpr Variable parameter(std::string_view name, Dimension dimension, Components value,
                               FLUXLB_CALLER) {
    return declare(listing_.model.parameters, detail::Op::parameter, name, dimension, 1, value,
                   line);
  }
  constexpr Variable parameter(std::string_view name, double value, FLUXLB_CALLER) {
    return parameter(name, Dimension{}, value, line);
  }
  constexpr Variable parameter(std::string_view name, Components value, FLUXLB_CALLER) {
    return parameter(name, Dimension{}, value, line);
  }

  /// A given scalar or vector that varies in space and time.
  constexpr Variable field(std::string_view name, Dimension dimension = {}, double value = 1,
                           FLUXLB_CALLER) {
    return declare(listing_.model.coefficients, detail::Op::coefficient, name, dimension, 0,
                   {value}, line);
  }
  constexpr Variable field(std::string_view name, Dimension dimension, Components value,
                           FLUXLB_CALLER) {
    return declare(listing_.model.coefficients, detail::Op::coefficient, name, dimension, 1, value,
                   line);
  }
  constexpr Variable field(std::string_view name, double value, FLUXLB_CALLER) {
    return field(name, Dimension{}, value, line);
  }
  constexpr Variable field(std::string_view name, Components value, FLUXLB_CALLER) {
    return field(name, Dimension{}, value, line);
  }

  /// Names an expression, for case files, output and messages.
  constexpr Variable quantity(std::string_view name, const Operand auto& definition,
                              FLUXLB_CALLER) {
    return variable(detail::declare_quantity(listing_, name, lower(definition, line)));
  }
  /// Any expression as a Variable, which can be kept in an array or reassigned in a loop.
  constexpr Variable let(const Operand auto& expression, FLUXLB_CALLER) {
    return variable(lower(expression, line));
  }

  constexpr Variable x() { return variable(detail::position_form(listing_)); }
  constexpr Variable t() { return variable(detail::time_form(listing_)); }

  /// Adds laws, one for each conserved field.
  constexpr void add(const Symbolic auto&... equations) {
    (detail::state_law(listing_, lower(equations)), ...);
  }
  /// The functions of the state whose gradients the laws use. A quantity that holds a second
  /// derivative may be among them, and then becomes a field that follows its definition.
  constexpr void reconstruct_gradients(const Operand auto&... quantities) {
    (detail::state_reconstructed(listing_, lower(quantities)), ...);
  }

  /// These stay continuous where the medium jumps. Each scalar is a rising or falling function of
  /// one conserved scalar, and of coefficient fields.
  constexpr void continuous(const Symbolic auto&... quantities) {
    (detail::state_continuous(listing_, lower(quantities)), ...);
  }

  /// The scheme keeps these scalars positive, and a run stops if the laws do not.
  constexpr void require_positive(const Symbolic auto&... scalars) {
    (keep_sign("require_positive", lower(scalars), detail::Sign::positive, false), ...);
  }
  /// The same, and their relative jumps switch on shock capturing.
  constexpr void positive(const Symbolic auto&... scalars) {
    (keep_sign("positive", lower(scalars), detail::Sign::positive, true), ...);
  }
  /// The same for scalars that may reach zero, such as a depth.
  constexpr void non_negative(const Symbolic auto&... scalars) {
    (keep_sign("non_negative", lower(scalars), detail::Sign::non_negative, true), ...);
  }
  /// The same for low <= scalar <= high. Its jumps count relative to the span.
  constexpr void bounded(const Symbolic auto& scalar, const Operand auto& low,
                         const Operand auto& high) {
    const int forms[] = {lower(scalar), lower(low), lower(high)};
    detail::state_bounded(listing_, forms[0], forms[1], forms[2]);
  }
  /// Jumps of `quantity`, relative to `scale`, switch on shock capturing.
  constexpr void watch(const Symbolic auto& quantity, const Operand auto& scale) {
    const int form = lower(quantity);
    detail::state_watched(listing_, "watch", form, lower(scale), detail::Sign::any, true);
  }

  /// These conserved fields take the other sign in a mirror, as a magnetic field does.
  constexpr void axial(const Symbolic auto&... fields) {
    (detail::state_flag(listing_, "axial", lower(fields), &detail::Symbol::axial), ...);
  }
  /// Initial data and far fields may leave out these conserved fields, which then have their
  /// typical values.
  constexpr void auxiliary(const Symbolic auto&... fields) {
    (detail::state_flag(listing_, "auxiliary", lower(fields), &detail::Symbol::auxiliary), ...);
  }

  /// Names a kind of boundary for case files, by conditions `name == value` and `no_flux(name)`.
  constexpr void boundary(std::string_view kind, const Symbolic auto&... conditions) {
    (detail::state_boundary_rule(listing_, kind, lower(conditions)), ...);
  }

  /// An exact solution on the periodic unit box, as `name == value`. Its dimensions go unchecked.
  constexpr void manufactured(const Symbolic auto&... values) {
    listing_.in_exact_solution = true;
    (detail::state_exact(listing_, lower(values)), ...);
    listing_.in_exact_solution = false;
  }
  /// `verify` takes factor * N^power steps per unit time on N cells per side.
  constexpr void verify_steps(double factor, double power) {
    if (!(factor > 0 && power > 0)) listing_.fail("verify_steps needs a positive factor and power");
    listing_.model.steps_factor = factor;
    listing_.model.steps_power = power;
  }

  /// Ends the listing.
  constexpr detail::Model compile() {
    detail::finish_listing(listing_);
    return listing_.model;
  }

 private:
  static constexpr Variable variable(int form) {
    return detail::terminal({detail::Function::symbol, form});
  }
  /// Messages name the operand's own line, or else that of the statement if it is known.
  constexpr int lower(const Operand auto& operand, detail::SourceLine line = {}) {
    listing_.line = line;
    const int form = detail::lower(listing_, operand);
    if (line.file == nullptr) listing_.line = listing_.forms[form].line;
    return form;
  }
  constexpr Variable declare(auto& table, detail::Op op, std::string_view name,
                             const Dimension& dimension, int rank, Components values,
                             detail::SourceLine line, bool symmetric = false) {
    listing_.line = line;
    return variable(
        detail::declare_leaves(listing_, table, op, name, dimension, rank, values, symmetric));
  }
  constexpr void keep_sign(std::string_view caller, int form, detail::Sign sign, bool sensed) {
    detail::state_watched(listing_, caller, form, form, sign, sensed);
  }

  detail::Listing listing_;
};

}  // namespace fluxlb
