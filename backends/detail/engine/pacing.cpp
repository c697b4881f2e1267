#include <fluxlb/backends/detail/engine/pacing.hpp>

#include <algorithm>
#include <string>

#include <fmt/format.h>

#include <fluxlb/backends/detail/problem/spelled_out.hpp>

namespace fluxlb::detail {
namespace {

template <class AnyPacing, class Visit>
void for_each_number(AnyPacing& pacing, const Visit& visit) {
  const auto each = [&](auto&... numbers) { (visit(numbers), ...); };
  each(pacing.looks, pacing.next_look, pacing.calm_since, pacing.next_linearisation,
       pacing.linearised_at, pacing.jump, pacing.free_step, pacing.fingerprint);
  auto& cleared = pacing.clearance;
  each(cleared.share, cleared.courant, cleared.diffusion, cleared.mach, cleared.growth);
  for (auto& growth : pacing.growth) each(growth.range, growth.time, growth.unexplained);
}

}  // namespace

std::vector<double> Pacing::flat() const {
  std::vector<double> numbers;
  for_each_number(*this, [&](auto number) { numbers.push_back(static_cast<double>(number)); });
  return numbers;
}

std::optional<Pacing> Pacing::from(const std::vector<double>& numbers, int scalars) {
  Pacing pacing;
  pacing.growth.resize(scalars);
  if (numbers.size() != pacing.flat().size()) return {};
  auto next = numbers.begin();
  bool sound = true;
  for_each_number(pacing, [&]<class Number>(Number& number) {
    const double stored = *next++;
    sound = sound && (std::is_integral_v<Number> ? std::abs(stored) < 0x1p53 : !std::isnan(stored));
    if (sound) number = static_cast<Number>(stored);
  });
  return sound && pacing.free_step > 0 ? std::optional(pacing) : std::nullopt;
}

// FNV-1a, cut to the bits that a double holds.
double fingerprint_of(const Setup& setup) {
  std::string text =
      fmt::format("{} {};", setup.time.step.value_or(-1), setup.time.courant.value_or(-1));
  for (const auto* times : {&setup.relaxation.tau, &setup.relaxation.tau_even}) {
    for (const auto& [field, time] : *times) text += fmt::format("{} {}", field, time);
    text += ';';
  }
  if (setup.time.accelerated) text += "accelerated;";
  if (setup.relaxation.plain_weights) text += "plain;";
  text += spelled_out(setup.coefficients);
  if (!setup.background.empty()) text += spelled_out(setup.background);
  for (const auto& [face, boundary] : setup.boundary) text += face + spelled_out(boundary);
  for (const Solid& solid : setup.solids) text += spelled_out(solid.boundary);
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const unsigned char letter : text) hash = (hash ^ letter) * 0x100000001B3;
  return static_cast<double>(hash >> 11);
}

std::int64_t steps_until_look(double wave_speed, double pace, std::int64_t calm_steps) {
  const double room = std::max(1 - wave_speed, 0.04);
  const double by_pace = pace > 0 ? std::min<double>(room / pace, check_period) : check_period;
  // A shock changes its own cells quickly however steadily it runs, and is not worth a look in
  // every step. A jump that has only just broken up is.
  const std::int64_t fewest = std::clamp<std::int64_t>(calm_steps / 2, 1, 8);
  return std::clamp(static_cast<std::int64_t>(by_pace), fewest, std::max(fewest, 3 * calm_steps));
}

}  // namespace fluxlb::detail
