// Marks functions that both the host and a device run.
#pragma once

#ifdef __CUDACC__
#define FLUXLB_HOST_DEVICE __host__ __device__
#else
#define FLUXLB_HOST_DEVICE
#endif

#define FLUXLB_FUNCTION FLUXLB_HOST_DEVICE inline
#define FLUXLB_INLINE __attribute__((always_inline)) FLUXLB_HOST_DEVICE inline
