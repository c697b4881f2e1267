#include <fluxlb/backends/detail/platform/region.hpp>

#include <Kokkos_Core.hpp>

namespace fluxlb::detail {

Region::Region(const char* name) : is_heard_(Kokkos::Profiling::profileLibraryLoaded()) {
  if (is_heard_) Kokkos::Profiling::pushRegion(name);
}

Region::~Region() {
  if (is_heard_) Kokkos::Profiling::popRegion();
}

}  // namespace fluxlb::detail
