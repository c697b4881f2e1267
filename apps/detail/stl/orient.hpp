// Mends facets and bodies that face the wrong way, as those of STL files often do.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/stl/surface.hpp>

namespace fluxlb::detail {

/// Flips triangles until they agree on what is inside. Equal vertices must be exactly equal. Throws
/// InputError, naming `path`, if the surface has a hole or has no two sides.
void orient(std::vector<Triangle>& triangles, const std::string& path);

}  // namespace fluxlb::detail
