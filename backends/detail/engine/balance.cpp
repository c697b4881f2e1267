#include <fluxlb/backends/detail/engine/balance.hpp>

#include <utility>

#include <fluxlb/backends/detail/engine/stepper.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/storage/scatter.hpp>
#include <fluxlb/backends/detail/subdomain/initialize.hpp>
#include <optional>

namespace fluxlb::detail {

Balance::Balance(Subdomain& domain, const std::vector<LinkRule>& rules, Values background)
    : domain_(domain), rules_(rules), background_(std::move(background)) {}

Buffer Balance::populations() const {
  Buffer buffer;
  together([&] {
    buffer =
        Buffer("fluxlb::background", domain_.frame.layout.size * domain_.frame.populations.bytes());
    const StandIn stand_in(domain_, buffer);
    initialize(domain_, background_, {});
  });
  return buffer;
}

void Balance::add(const Buffer& populations, double factor) const {
  const Frame& frame = domain_.frame;
  add_numbers({populations.data(), frame.populations.single}, factor, frame.layout.size,
              frame.populations);
}

// The borders see their data half a step ahead, which shall be at the start.
void Balance::fit() {
  const LinkMemories memories = memories_of(domain_.links);
  const double time = domain_.problem.setup.time.start - 0.5 * domain_.settings[setting::step];

  for (const int parity : {0, 1}) {
    Buffer& error = errors_[1 - parity] = Buffer();
    const StandIn restores(domain_, error);
    domain_.frame.parity = parity;
    domain_.frame.time = time;
    error = populations();
    domain_.frame.populations.data = error.data();
    std::optional<Stepper> stepper;
    together([&] { stepper.emplace(domain_, rules_); });
    stepper->take({&time, 1});
    add(populations(), -1);
    restore_memories(domain_.links, memories);
  }
}

void Balance::apply() const { add(errors_[domain_.frame.parity], -1); }

}  // namespace fluxlb::detail
