// A set-up, checked and put into the system's own graph, so that its formulas and the system's laws
// can be combined and differentiated.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/backends/detail/kernel/compiled_system.hpp>
#include <fluxlb/backends/detail/problem/names.hpp>
#include <fluxlb/dsl/detail/scheme/collision.hpp>
#include <fluxlb/dsl/detail/scheme/state_solve.hpp>
#include <map>
#include <memory>

namespace fluxlb::detail {

/// A scalar that the user has given a value, and where.
struct Given {
  Condition condition;
  std::string name;
  std::string key;
};

/// A value that must be sound in every cell, and whom to blame if it is not.
struct Check {
  /// The name of a `clash`, which must not be positive, is a whole clause.
  enum Demand { finite, positive, non_negative, vanishing, clash };

  Value value;
  Demand demand = finite;
  std::string name;
  std::string key;
  std::string remedy{};
};

inline Check::Demand demand_of(Sign sign) {
  return sign == Sign::positive ? Check::positive : Check::non_negative;
}

std::vector<Condition> conditions_of(const std::vector<Given>& givens);

/// Holds where Newton's method has met a condition, by way of `scalar`.
Check convergence_check(const Given& given, int scalar);

/// Throws InputError throughout.
class Problem {
 public:
  Problem(const CompiledSystem& compiled, Precision real, Setup given);

  /// Host code becomes a coefficient leaf past the model's own. Formulas that are `of_state` may
  /// name fields and quantities.
  std::vector<Given> read(const Formulas& formulas, unsigned among, const std::string& table,
                          bool of_state = false);
  /// Adds the typical values of the auxiliary fields, if the state needs more than is given.
  void complete(std::vector<Given>& givens, const std::string& table);
  /// The declared scalars at the start. Adds the checks that they must pass.
  Values initial_state(std::vector<Check>& checks);
  /// The same for any entries that fix the state.
  Values state_from(std::vector<Given> givens, const std::string& table,
                    std::vector<Check>& checks);
  Newton newton(int iterations, int wary = 0);
  /// Of W, by scalar and axis, for a state that is a function of position.
  Values gradient_of(const Values& state);
  /// The scalars behind a field, quantity, coefficient or "grad(name)", in terms of Op::state and
  /// Op::state_gradient.
  std::vector<Named> observable(const std::string& name);

  /// Replaces Op::state, Op::state_gradient and Op::closure by what a cell's populations give.
  Values from_populations(const Values& xs);
  /// Replaces the forcing and the coefficients by their formulas, whose slopes are taken on the
  /// grid.
  Values resolved(const Values& xs);
  /// The same with the formulas' own derivatives.
  Values analytic(const Values& xs);
  bool varies_in_time(const Values& xs);
  /// The host code behind a coefficient leaf that `resolved` has left.
  const Formula& sampled(const Node& leaf) const;

  void report(const char* stage) const {
    if (setup.progress) setup.progress(stage, 0);
  }

  const CompiledSystem& system;
  const Precision precision;
  const Setup setup;
  const Model& declared;
  const Model& model;  // the one that runs: a baseline's has more scalars
  /// Only in a curved geometry: `declared` far from the axis, which the step is analysed for.
  const std::unique_ptr<const Model> flat;
  const Grid grid;
  const Variant variant;
  const Kernel& kernel;
  std::vector<double> parameters;  // the named ones stay as they are
  Graph graph;
  const Collision cell;
  Values exact_state;  // of a manufactured set-up
  std::vector<std::string> remarks;

 private:
  Value value_of(const Formula& formula, const std::string& key, bool of_state);
  void manufacture();

  Values coefficients_;  // the model's, then a leaf for each sampler
  std::vector<Formula> samplers_;
  Values forcing_;
  std::map<int, Value> slopes_;  // by coefficient leaf
};

}  // namespace fluxlb::detail
