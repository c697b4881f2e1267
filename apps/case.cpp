#include <fluxlb/apps/case.hpp>

#include <fluxlb/apps/detail/case_file/run_plan.hpp>

namespace fluxlb::detail {

Case load_case(const Model& model, const std::string& path) {
  const RunPlan plan = read_plan(model, path, {});
  return {plan.setup, plan.end};
}

}  // namespace fluxlb::detail
