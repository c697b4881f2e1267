// A face that lets waves out takes the entering ones from a far state, and the others from its
// cell.
#pragma once

#include <fluxlb/backends/detail/geometry/links.hpp>
#include <fluxlb/backends/detail/problem/problem.hpp>

namespace fluxlb::detail {

/// What each link of such a face remembers, as labels of Op::input.
struct FarInputs {
  int scalars = 0;

  /// The recent mean of the state on the face.
  int mean(int i) const { return Links::input_count + i; }
  /// The state at which the waves were last told apart.
  int reference(int i) const { return mean(scalars) + i; }
  /// Entries of the projectors on the waves that enter (group 0), and on those that stand still
  /// (1).
  int projector(int group, int i, int j) const {
    return reference(scalars) + (group * scalars + i) * scalars + j;
  }
  int end() const { return projector(2, 0, 0); }
};

/// The matrix whose eigenvalues are the speeds at which waves leave in `direction`, in terms of
/// Op::state. The source's gradients count too.
Matrix outward_jacobian(Problem& problem, int direction);

/// Q - Pi (Q - far), in terms of Op::state and the `FarInputs`.
Values state_with_entering_waves(Problem& problem, int direction, const Values& far);

}  // namespace fluxlb::detail
