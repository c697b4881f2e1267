// A running problem, whatever its system and precision. Under MPI every rank makes the same calls
// and gets the same answers and exceptions.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <fluxlb/backends/errors.hpp>
#include <fluxlb/backends/setup.hpp>
#include <fluxlb/backends/snapshot.hpp>
#include <fluxlb/backends/stepping.hpp>

namespace fluxlb {

class Solver;

namespace detail {
struct CompiledSystem;
class Engine;
Engine& engine_of(const Solver& solver);

}  // namespace detail

class Solver {
 public:
  /// Starts from the initial data. Throws InputError.
  Solver(const detail::CompiledSystem& system, Precision precision, const Setup& setup);
  /// Goes on from a snapshot; the initial data is not read.
  Solver(const detail::CompiledSystem& system, Precision precision, const Setup& setup,
         const Snapshot& snapshot, const PopulationReader& reader);
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;
  ~Solver();

  const detail::CompiledSystem& system() const;
  Precision precision() const;
  const Setup& setup() const;
  const Grid& grid() const;
  const Stepping& stepping() const;
  double time() const;
  std::int64_t steps() const;
  /// On what is allowed in the set-up, but may not be what was meant.
  const std::vector<std::string>& remarks() const;

  /// Takes steps. Every so often the state is checked, and the step is shortened or lengthened to
  /// suit it. Throws RunError.
  void step(std::int64_t count = 1);
  /// Steps to exactly `end`, shortening the step if it must, and checks the state there. `proceed`
  /// is called every few steps, and stops the run early by returning false on any rank; the result
  /// says whether `end` was reached.
  bool advance_to(double end, const std::function<bool()>& proceed = {});
  /// The same, but it stops early at the step nearest to `pause`, which changes no result.
  bool advance_towards(double end, double pause, const std::function<bool()>& proceed = {});
  /// Throws RunError, with the time, cell and field, if the state is not finite or not physical.
  void check() const;

  /// The scalars behind a field, quantity, coefficient or "grad(name)": "u" gives "u_x", "u_y".
  /// Throws InputError with the nearest valid name.
  std::vector<std::string> components(const std::string& name) const;
  /// The values on a box: all of the first scalar, then all of the next. They are NaN in solids.
  std::vector<double> read(const std::vector<std::string>& names, const Box& box) const;
  std::vector<double> read(const std::string& name) const { return read({name}, grid().box()); }
  /// The same for the exact solution of a manufactured set-up.
  std::vector<double> read_exact(const std::vector<std::string>& names, const Box& box) const;
  /// The integral of each scalar over the domain outside solids.
  std::vector<double> totals(const std::vector<std::string>& names) const;
  /// During the coming step: faces first, then solids.
  std::vector<BoundaryFlux> boundary_fluxes() const;
  /// The moment about a point of what a conserved vector loses to a face or a solid: one number in
  /// 2D, and three in 3D. That of the momentum is the torque.
  std::vector<double> torque(const std::string& boundary, const std::string& field,
                             const Point& about) const;

  Snapshot snapshot() const;
  /// As stored, population by population; in single precision every value is a float.
  std::vector<double> populations(const Box& box) const;

 private:
  friend detail::Engine& detail::engine_of(const Solver& solver);

  std::unique_ptr<detail::Engine> engine_;
};

}  // namespace fluxlb
