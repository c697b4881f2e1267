// The message for a name that does not exist.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fluxlb::detail {

/// "unknown <what> 'name'; did you mean 'valid'?" if the name is a slip of the fingers for just one
/// that is valid, and otherwise the list of all. A name that is merely alike, as "slip" is to
/// "no-slip", "t" to "T" or "mu" to "nu", means something else, and is never suggested.
std::string unknown_name(std::string_view what, std::string_view name,
                         const std::vector<std::string>& valid);

}  // namespace fluxlb::detail
