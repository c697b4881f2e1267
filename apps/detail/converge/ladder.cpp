#include <fluxlb/apps/detail/converge/ladder.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numeric>

namespace fluxlb::detail {
namespace {

/// Below this diffusion number, the error that stays at a fixed Courant number does not matter.
constexpr double slight_diffusion = 0.015;

/// Each has about half the cells of the one before, and cells of the same shape if the counts have
/// enough in common. An axis with one cell keeps it, and widens.
std::vector<Domain> coarsened(const Domain& domain, int levels) {
  const int most = std::ranges::max(domain.cells);
  int blocks = 0;
  for (const int cells : domain.cells) blocks = cells > 1 ? std::gcd(blocks, cells) : blocks;
  if (blocks <= 1 << (levels - 2)) blocks = most;
  std::vector<Domain> domains{domain};
  for (int kept = blocks; std::ssize(domains) < levels;) {
    if (kept < 2) {
      throw InputError("domain.cells",
                       fmt::format("{} cells have no {} coarser copies; take fewer --levels",
                                   fmt::join(domain.cells, " x "), levels - 1));
    }
    kept = (kept + 1) / 2;
    const double share = static_cast<double>(kept) / blocks;
    Domain& copy = domains.emplace_back(domain);
    copy.origin.resize(domain.cells.size());
    for (std::size_t a = 0; a < domain.cells.size(); ++a) {
      copy.cells[a] = std::max(1, static_cast<int>(std::lround(share * domain.cells[a])));
      if (domain.cells[a] > 1) continue;
      copy.size[a] /= share;
      copy.origin[a] -= (copy.size[a] - domain.size[a]) / 2;
      copy.stretch.erase({"xyz"[a]});
    }
  }
  return domains;
}

}  // namespace

Ladder ladder_of(const CompiledSystem& system, const RunPlan& plan, int levels) {
  // The weights would be chosen for each grid, and with them the size of its error.
  Setup own = plan.setup;
  Stepping chosen = Solver(system, plan.precision, own).stepping();
  Ladder ladder;
  if (!chosen.weights.empty()) {
    ladder.own = own;
    own.time.step = own.time.courant = std::nullopt;
  }
  own.relaxation.plain_weights = true;
  if (ladder.own) chosen = Solver(system, plan.precision, own).stepping();
  const auto coarseness = [&](const Setup& rung) {
    return static_cast<double>(std::ranges::max(own.domain.cells)) /
           std::ranges::max(rung.domain.cells);
  };
  for (int a = 0; a < plan.grid.dimensions; ++a) {
    if (plan.grid.cells[a] == 1 && !plan.grid.periodic[a])
      throw InputError("domain.cells", "a single cell between two boundaries has no coarser copy");
  }
  for (const Domain& domain : coarsened(own.domain, levels)) {
    Setup& rung = ladder.rungs.emplace_back(own);
    rung.domain = domain;
    rung.time.step = std::nullopt;
  }
  const Setup& coarsest = ladder.rungs.back();
  const double allowed = on_rung(coarsest, own, [&] {
    return Solver(system, plan.precision, coarsest).stepping().longest_step;
  });

  const bool diffuses =
      chosen.diffusivity * chosen.step > slight_diffusion * std::pow(plan.grid.spacing, 2);
  ladder.step_power = system.model->lag != 0 ? 3 : diffuses ? 2 : 1;
  // Steps that follow the waves scale by themselves, and a steady state hardly depends on them.
  const bool follows_waves = ladder.step_power == 1 && chosen.wave_speed > 0 && !own.time.step &&
                             allowed > 0.7 * chosen.longest_step * coarseness(coarsest);
  const double duration = plan.end - own.time.start;
  if (follows_waves || plan.steady || duration == 0) {
    ladder.rungs[0] = own;
    return ladder;
  }

  const double range = std::pow(coarseness(coarsest), ladder.step_power);
  const double longest = std::min(allowed, range * chosen.step);
  const double finest = duration / std::ceil(duration / longest * (1 - 1e-12)) / range;
  for (Setup& rung : ladder.rungs) {
    rung.time = {finest * std::pow(coarseness(rung), ladder.step_power), {}, 0, own.time.start};
  }
  if (finest < 0.9 * chosen.step) ladder.own = plan.setup;
  return ladder;
}

}  // namespace fluxlb::detail
