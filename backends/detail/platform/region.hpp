// Names a part of the work for Kokkos' profiling tools.
#pragma once

namespace fluxlb::detail {

/// It lasts as long as it lives. Without a tool, it costs a test.
class Region {
 public:
  explicit Region(const char* name);
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  ~Region();

 private:
  bool is_heard_;
};

}  // namespace fluxlb::detail
