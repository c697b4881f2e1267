#include <fluxlb/backends/detail/engine/backup.hpp>

#include <algorithm>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {

Backup::Backup(Subdomain& domain) : domain_(domain) {
  constexpr Index small = Index{64} << 20;
  const Index bytes = domain.frame.layout.size * domain.frame.populations.bytes();
  if (on_any_rank(bytes > small) && !domain.problem.setup.trace_failures) return;
  together([&] {
    if (bytes > small && static_cast<double>(bytes) > Buffer::available_bytes())
      throw InputError("there is no memory for the copy that tracing a failure needs");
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
  remembered_.clear();
  for (const Links& links : domain_.links)
    remembered_.emplace_back(links.inputs.begin() + Links::input_count, links.inputs.end());
}

void Backup::restore() const {
  copy_numbers(populations_.data<double>(), words_,
               static_cast<double*>(domain_.frame.populations.data));
  domain_.frame.parity = parity_;
  for (std::size_t g = 0; Links & links : domain_.links)
    std::ranges::copy(remembered_[g++], links.inputs.begin() + Links::input_count);
}

}  // namespace fluxlb::detail
