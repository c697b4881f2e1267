#include <fluxlb/apps/detail/run/steady_check.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>
#include <array>

#include <fluxlb/apps/detail/io/cell_source.hpp>
#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/backends/detail/engine/engine.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/region.hpp>

namespace fluxlb::detail {
namespace {

constexpr std::int64_t max_sampled_cells = 1 << 18;

/// A stride with no factor in common with a plane's size reaches every row and column.
std::int64_t stride_for(const Grid& grid) {
  std::int64_t stride = (grid.box().size() - 1) / max_sampled_cells + 1;
  while (std::gcd(stride, std::int64_t{grid.cells[0]} * grid.cells[1]) != 1) ++stride;
  return stride;
}

/// Those of a piece, by their index in it, whose index in the grid is a multiple of `stride`.
std::vector<std::int64_t> sampled_cells(const Box& piece, const Box& all, std::int64_t stride) {
  std::vector<std::int64_t> cells;
  for (std::int64_t row = 0; row < piece.size(); row += piece.extent(0)) {
    const std::int64_t first = (stride - all.index(piece.cell(row)) % stride) % stride;
    for (std::int64_t x = first; x < piece.extent(0); x += stride) cells.push_back(row + x);
  }
  return cells;
}

}  // namespace

// The bound in steps serves those who set a far end because they mean to stop at steady state.
double steady_interval(const RunPlan& plan, const Solver& solver) {
  if (!plan.steady) return 0;
  if (plan.steady->every > 0) return plan.steady->every;
  if (plan.setup.time.accelerated)
    return 2 * std::ranges::max(plan.grid.cells) * solver.stepping().step;
  return std::min((plan.end - plan.setup.time.start) / 100, 10'000 * solver.stepping().step);
}

void refuse_accelerated_transient(const Solver& solver) {
  if (!solver.setup().time.accelerated || solver.steps() == 0) return;
  throw RunError(
      fmt::format("the accelerated run is not steady at t = {:.6g}, after {} steps, and its state "
                  "on the way is not a true one; raise time.end, or turn time.steady.accelerate "
                  "off if the change has stopped falling",
                  solver.time(), solver.steps()));
}

SteadyCheck::SteadyCheck(const Solver& solver, const std::vector<std::string>& names)
    : solver_(solver) {
  for (const std::string& name : names) fields_.push_back({name, {}, 0});
  look();
}

double SteadyCheck::look() {
  const Region region("fluxlb::steady_check");
  const Box all = solver_.grid().box();
  const std::int64_t stride = stride_for(solver_.grid());
  double largest = 0;
  for (Field& field : fields_) {
    double change = 0;
    std::size_t next = 0;
    const CellSource source = fields_of(solver_, {field.name});
    together([&] {
      for (const Box& piece : pieces(own_cells(source.grid))) {
        const std::vector<double> values = source.read(piece);
        for (const std::int64_t cell : sampled_cells(piece, all, stride)) {
          for (std::int64_t k = cell; k < std::ssize(values); k += piece.size(), ++next) {
            if (next == field.sample.size()) field.sample.push_back(values[k]);
            // fmax passes over the NaN of solids.
            change = std::fmax(change, std::abs(values[k] - field.sample[next]));
            field.magnitude = std::fmax(field.magnitude, std::abs(values[k]));
            field.sample[next] = values[k];
          }
        }
      }
    });
    std::array most{change, field.magnitude};
    max_over_ranks(most);
    if (most[0] > 0) largest = std::fmax(largest, most[0] / most[1]);
  }
  return largest;
}

bool SteadyCheck::drivers_have_settled(double end, double tolerance) {
  const double now = solver_.time();
  if (next_change_ && now < *next_change_) return false;
  std::optional<Change> change;
  together([&] {
    change =
        engine_of(solver_).forecast().next_change({now, end}, solver_.stepping().step, tolerance);
  });
  if (!change) return true;
  if (!next_change_) {
    print_remark(
        fmt::format("the state is steady at t = {:.6g}, but {} changes by t = {:.6g}; going on",
                    now, change->what, change->time));
  }
  next_change_ = change->time;
  return false;
}

}  // namespace fluxlb::detail
