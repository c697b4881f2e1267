#include <fluxlb/backends/detail/engine/backup.hpp>

#include <algorithm>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {

Backup::Backup(Subdomain& domain) : domain_(domain) {
  constexpr Index small = Index{64} << 20;
  const Index bytes = domain.frame.layout.size * domain.frame.populations.bytes();
  if (on_any_rank(bytes > small) && !domain.problem.setup.trace_failures) return;
  const std::optional<std::string> shortage = memory_shortage(static_cast<double>(bytes));
  if (on_any_rank(shortage.has_value()) && !domain.problem.setup.trace_failures) return;
  together([&] {
    if (shortage) throw InputError("tracing a failure needs a copy in another " + *shortage);
    populations_ = Buffer("fluxlb::backup", bytes);
  });
  words_ = bytes / Index{sizeof(double)};
}

void Backup::take(std::int64_t steps) {
  steps_ = steps;
  if (!is_kept()) return;
  copy_numbers(static_cast<const double*>(domain_.frame.populations.data), words_,
               populations_.data<double>());
  parity_ = domain_.frame.parity;
  memories_ = memories_of(domain_.links);
}

void Backup::restore() const {
  copy_numbers(populations_.data<double>(), words_,
               static_cast<double*>(domain_.frame.populations.data));
  domain_.frame.parity = parity_;
  restore_memories(domain_.links, memories_);
}

}  // namespace fluxlb::detail
