// Reading STL files, binary and ASCII.
#pragma once

#include <string>

#include <fluxlb/apps/detail/stl/surface.hpp>

namespace fluxlb::detail {

inline constexpr int max_stl_mebibytes = 512;

/// Throws InputError if the file is damaged or its surface is not closed.
Surface read_stl(const std::string& path);

}  // namespace fluxlb::detail
