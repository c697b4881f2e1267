// What code for both host and device needs, without including Kokkos.
#pragma once

#include <cstdint>

#ifdef __CUDACC__
#define FLUXLB_HOST_DEVICE __host__ __device__
#else
#define FLUXLB_HOST_DEVICE
#endif

#define FLUXLB_FUNCTION FLUXLB_HOST_DEVICE inline
#define FLUXLB_INLINE __attribute__((always_inline)) FLUXLB_HOST_DEVICE inline

namespace fluxlb::detail {

using Index = std::int64_t;

}  // namespace fluxlb::detail
