// The operations that call into libm, on whole packs: with SLEEF where it serves the processor.
#pragma once

#include <fluxlb/dsl/detail/graph/node.hpp>

namespace fluxlb::detail {

/// `out[l] = op(a[l], b[l])` for a costly `op`. With a given `count`, no result depends on its lane
/// or on the other lanes.
template <class Real>
void map_costly(Op op, const Real* a, const Real* b, Real* out, int count);

}  // namespace fluxlb::detail
