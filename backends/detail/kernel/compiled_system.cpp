#include <fluxlb/backends/detail/kernel/compiled_system.hpp>

#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {

const CompiledScheme& CompiledSystem::operator[](Scheme scheme) const {
  const CompiledScheme& found = schemes[static_cast<int>(scheme)];
  if (found.model != nullptr) return found;
  if (is_curved(model->geometry))
    throw InputError("scheme", "the baselines run on periodic boxes, which have no radius");
  throw InputError(
      "scheme", "this solver was built without the baselines; pass BASELINES to fluxlb_add_system");
}

}  // namespace fluxlb::detail
