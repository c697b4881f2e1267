// The systems that these tests run, each compiled once and with only the kernels they need.
#pragma once

#include <fluxlb/backends/detail/kernel/compiled_system.hpp>
#include <fluxlb/backends/solver.hpp>

namespace fluxlb::test {

const detail::CompiledSystem& burgers();  // 1D
const detail::CompiledSystem& scalar();   // adr
const detail::CompiledSystem& flow();     // navier_stokes, in float too
const detail::CompiledSystem& gas();      // navier_stokes_fourier
const detail::CompiledSystem& gas_3d();   // hcnsf
// The same with the GPU's kernel and storage, on whatever the execution space is.
const detail::CompiledSystem& flat_flow();
const detail::CompiledSystem& flat_gas_3d();

const detail::CompiledSystem& displacement(bool bounded);  // Buckley and Leverett's, in 1D
const detail::CompiledSystem& conduction();                // in 3D

inline Solver start(const detail::CompiledSystem& system, const Setup& setup,
                    Precision precision = Precision::double_precision) {
  return {system, precision, setup};
}

}  // namespace fluxlb::test
