// The cell updates of the solver in FLUXLB_SYSTEM_FILE as CUDA kernels, for ptxas to report on.
#include <fluxlb/backends/detail/kernel/compile_system.hpp>
#include <fluxlb/backends/detail/kernel/flat_kernel.hpp>
#include <fluxlb/fluxlb.hpp>

namespace fluxlb {

template <class System, Scheme scheme, class Real>
using Update = detail::FlatKernel<detail::CodeOf<System, scheme>, Real>;

/// One cell per thread, or a loop over cells as in Kokkos' kernel for a RangePolicy.
template <Scheme scheme, class Real, bool loops, class System>
__global__ void collide_stream(const Update<System, scheme, Real> update, detail::Index end) {
  const detail::Index stride = detail::Index{blockDim.y} * gridDim.x;
  for (detail::Index i = threadIdx.y + detail::Index{blockDim.y} * blockIdx.x; i < end;
       i += stride) {
    update(i);
    if (!loops) break;
  }
}

template <class System, Scheme scheme, class... Reals>
void instantiate_scheme() {
  (static_cast<void>(&collide_stream<scheme, Reals, false, System>), ...);
  (static_cast<void>(&collide_stream<scheme, Reals, true, System>), ...);
}

template <class System>
int instantiate_kernels(int /*argc*/, char** /*argv*/) {
  // nvcc must get through the derivation of `verify`'s program too, which is the longest.
  static_assert(detail::GeneralCode<System>::program.fits());
  instantiate_scheme<System, Scheme::corrected, float, double>();
  instantiate_scheme<System, Scheme::bgk, float, double>();
  return 0;
}

}  // namespace fluxlb

// The file's call of fluxlb::main is what names its system.
#define main instantiate_kernels
#include FLUXLB_SYSTEM_FILE
