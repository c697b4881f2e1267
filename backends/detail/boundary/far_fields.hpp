// Keeps the `FarInputs` of the faces that let waves out.
#pragma once

#include <vector>

#include <fluxlb/backends/detail/boundary/link_rule.hpp>
#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

namespace fluxlb::detail {

/// All of its functions are collective. A `state` gives a cell's scalars.
class FarFields {
 public:
  FarFields(Subdomain& domain, const std::vector<LinkRule>& rules);

  /// Whether a far state changes as the run goes on.
  bool vary() const { return vary_; }

  /// Takes the present state for the mean so far, and then linearises.
  void start(const Values& state);
  /// Tells the waves apart at the present far states.
  void linearise(const Values& state);

  /// The means and the reference states, for every cell of each face.
  std::vector<double> stored() const;
  /// `time` is when they were last linearised. It is false if `stored` does not fit these faces.
  bool restore(const std::vector<double>& stored, double time);

 private:
  /// Sets the inputs from `label` on.
  void assign(Links& links, int label, const Values& values) const;
  void find_projectors(Links& links) const;
  /// Calls `visit(input, place)` for what this rank has of `stored()`, and gives the size of that.
  template <class Visit>
  std::size_t for_each_stored(LinkMemories& memories, const Visit& visit) const;

  Subdomain& domain_;
  const std::vector<LinkRule>& rules_;
  std::vector<int> groups_;
  bool vary_ = false;
};

}  // namespace fluxlb::detail
