// The `describe` command: what the compiler derived from a listing.
#pragma once

#include <string>

#include <fluxlb/backends/detail/kernel/compiled_system.hpp>

namespace fluxlb::detail {

enum class DescribeFormat { text, latex, json };

/// The fields and their dimensions, the flux split, M, the blocks of R in the order in which they
/// are solved, and the cost of a cell. Throws InputError if the scheme is not compiled in.
std::string describe(const CompiledSystem& system, Scheme scheme, Precision precision,
                     DescribeFormat format);

}  // namespace fluxlb::detail
