// The lattice's directions: 0 rests, and the others go down and up each axis in turn.
#pragma once

namespace fluxlb::detail {

constexpr int downward(int axis) { return 1 + 2 * axis; }
constexpr int upward(int axis) { return 2 + 2 * axis; }

constexpr int axis_of(int direction) { return (direction - 1) / 2; }
constexpr int sign_of(int direction) { return direction % 2 == 0 ? 1 : -1; }
constexpr int opposite(int direction) { return direction - sign_of(direction); }

}  // namespace fluxlb::detail
