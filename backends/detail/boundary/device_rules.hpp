// Evaluates the rules of all links on a GPU, in one launch. A long run has them compiled.
#pragma once

#include <optional>
#include <vector>

#include <fluxlb/backends/detail/platform/late_kernel.hpp>
#include <fluxlb/backends/detail/subdomain/link_job.hpp>

namespace fluxlb::detail {

class DeviceRules {
 public:
  struct Group {
    const Links* links = nullptr;
    const LinkJob* job = nullptr;
    LinkOutput outputs[2];  // by parity
  };

  /// `results` are the two tables that the outputs lie in.
  DeviceRules(Subdomain& domain, std::vector<Group> groups, const Buffer* results);

  /// For the coming step.
  void evaluate(int parity, double time);

 private:
  void compile();
  /// Evaluates both ways, and leaves the interpreter's results.
  bool agrees_with_interpreter(const Frame& frame) const;

  Subdomain& domain_;
  std::vector<Group> groups_;
  const Buffer* results_;
  Index links_ = 0;
  Buffer tasks_;

  std::optional<LateKernel> kernel_;
  std::vector<Buffer> held_;  // what the kernel's data point to
  Buffer data_[2];            // by parity
};

}  // namespace fluxlb::detail
