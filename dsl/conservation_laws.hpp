// The object that a listing declares its system on. This header brings in all that a listing needs.
#pragma once

#include <initializer_list>
#include <string_view>

#include <fluxlb/dsl/detail/listing/finish_listing.hpp>
#include <fluxlb/dsl/detail/listing/lower.hpp>
#include <fluxlb/dsl/detail/listing/statements.hpp>
#include <fluxlb/dsl/dimension.hpp>
#include <fluxlb/dsl/functions.hpp>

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
    listing_.model.dimensions = Dimensions;
    if (name.empty() || name.size() > detail::max_name_length) {
      listing_.fail("the system's name must have 1 to ", detail::max_name_length, " letters");
    }
  }

  /// Densities are multiples of a reference density, and count as dimensionless.
  constexpr void unit_density() { listing_.unit_density = true; }

  /// A conserved scalar, with a typical value.
  constexpr Variable state(std::string_view name, Dimension dimension = {}, double reference = 1) {
    return declare(listing_.model.fields, detail::Op::state, name, dimension, 0, {reference});
  }
  constexpr Variable state(std::string_view name, double reference) {
    return state(name, Dimension{}, reference);
  }

  /// A conserved vector, with a typical value.
  constexpr Variable vector(std::string_view name, Dimension dimension = {},
                            Components reference = {}) {
    return declare(listing_.model.fields, detail::Op::state, name, dimension, 1, reference);
  }
  constexpr Variable vector(std::string_view name, Components reference) {
    return vector(name, Dimension{}, reference);
  }

  /// A number that can be set at run time, or with a list for its default, a vector.
  constexpr Variable parameter(std::string_view name, Dimension dimension = {}, double value = 1) {
    return declare(listing_.model.parameters, detail::Op::parameter, name, dimension, 0, {value});
  }
  constexpr Variable parameter(std::string_view name, Dimension dimension, Components value) {
    return declare(listing_.model.parameters, detail::Op::parameter, name, dimension, 1, value);
  }
  constexpr Variable parameter(std::string_view name, double value) {
    return parameter(name, Dimension{}, value);
  }
  constexpr Variable parameter(std::string_view name, Components value) {
    return parameter(name, Dimension{}, value);
  }

  /// A given scalar or vector that varies in space and time.
  constexpr Variable field(std::string_view name, Dimension dimension = {}, double value = 1) {
    return declare(listing_.model.coefficients, detail::Op::coefficient, name, dimension, 0,
                   {value});
  }
  constexpr Variable field(std::string_view name, Dimension dimension, Components value) {
    return declare(listing_.model.coefficients, detail::Op::coefficient, name, dimension, 1, value);
  }
  constexpr Variable field(std::string_view name, double value) {
    return field(name, Dimension{}, value);
  }
  constexpr Variable field(std::string_view name, Components value) {
    return field(name, Dimension{}, value);
  }

  /// Names an expression, for case files, output and messages.
  constexpr Variable quantity(std::string_view name, const Operand auto& definition) {
    return variable(detail::declare_quantity(listing_, name, lower(definition)));
  }
  /// Any expression as a Variable, which can be kept in an array or reassigned in a loop.
  constexpr Variable let(const Operand auto& expression) { return variable(lower(expression)); }

  constexpr Variable x() { return variable(detail::position_form(listing_)); }
  constexpr Variable t() { return variable(detail::time_form(listing_)); }

  /// Adds laws, one for each conserved field.
  constexpr void add(const Symbolic auto&... equations) {
    (detail::state_law(listing_, lower(equations)), ...);
  }
  /// The functions of the state whose gradients the laws use.
  constexpr void reconstruct_gradients(const Operand auto&... quantities) {
    (detail::state_reconstructed(listing_, lower(quantities)), ...);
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
  constexpr int lower(const Operand auto& operand) { return detail::lower(listing_, operand); }
  constexpr Variable declare(auto& table, detail::Op op, std::string_view name,
                             const Dimension& dimension, int rank, Components values) {
    return variable(detail::declare_leaves(listing_, table, op, name, dimension, rank, values));
  }
  constexpr void keep_sign(std::string_view caller, int form, detail::Sign sign, bool sensed) {
    detail::state_watched(listing_, caller, form, form, sign, sensed);
  }

  detail::Listing listing_;
};

}  // namespace fluxlb
