#include <fluxlb/backends/solver.hpp>

#include <cmath>

#include <fluxlb/backends/detail/engine/engine.hpp>

namespace fluxlb {

Solver::Solver(const detail::CompiledSystem& system, Precision precision, const Setup& setup)
    : engine_(std::make_unique<detail::Engine>(system, precision, setup)) {
  engine_->start();
}

Solver::Solver(const detail::CompiledSystem& system, Precision precision, const Setup& setup,
               const Snapshot& snapshot, const PopulationReader& reader)
    : engine_(std::make_unique<detail::Engine>(system, precision, setup)) {
  engine_->resume(snapshot, reader);
}

detail::Engine& detail::engine_of(const Solver& solver) { return *solver.engine_; }

Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

const detail::CompiledSystem& Solver::system() const { return engine_->problem().system; }
Precision Solver::precision() const { return engine_->problem().precision; }
const Setup& Solver::setup() const { return engine_->problem().setup; }
const Grid& Solver::grid() const { return engine_->problem().grid; }
const Stepping& Solver::stepping() const { return engine_->stepping(); }
double Solver::time() const { return engine_->time(); }
std::int64_t Solver::steps() const { return engine_->steps(); }
const std::vector<std::string>& Solver::remarks() const { return engine_->problem().remarks; }

void Solver::step(std::int64_t count) { engine_->step(count); }

bool Solver::advance_to(double end, const std::function<bool()>& proceed) {
  return engine_->advance_to(end, proceed, HUGE_VAL);
}

bool Solver::advance_towards(double end, double pause, const std::function<bool()>& proceed) {
  return engine_->advance_to(end, proceed, pause);
}

void Solver::check() const { engine_->check(); }

std::vector<std::string> Solver::components(const std::string& name) const {
  return engine_->observables().components(name);
}

std::vector<double> Solver::read(const std::vector<std::string>& names, const Box& box) const {
  return engine_->observables().read(names, box);
}

std::vector<double> Solver::read_exact(const std::vector<std::string>& names,
                                       const Box& box) const {
  return engine_->observables().read_exact(names, box);
}

std::vector<double> Solver::totals(const std::vector<std::string>& names) const {
  return engine_->observables().totals(names);
}

std::vector<BoundaryFlux> Solver::boundary_fluxes() const {
  return engine_->observables().boundary_fluxes();
}

std::vector<double> Solver::torque(const std::string& boundary, const std::string& field,
                                   const Point& about) const {
  return engine_->observables().torque(boundary, field, about);
}

Snapshot Solver::snapshot() const { return engine_->snapshot(); }

std::vector<double> Solver::populations(const Box& box) const {
  return engine_->observables().populations(box);
}

}  // namespace fluxlb
