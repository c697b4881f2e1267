// What code for both host and device needs, without including Kokkos.
#pragma once

#include <cstdint>

#include <fluxlb/dsl/detail/graph/host_device.hpp>

namespace fluxlb::detail {

using Index = std::int64_t;

}  // namespace fluxlb::detail
