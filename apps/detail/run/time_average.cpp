#include <fluxlb/apps/detail/run/time_average.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include <fluxlb/apps/detail/io/console.hpp>
#include <fluxlb/apps/detail/io/vtk_file.hpp>
#include <fluxlb/apps/detail/support/in_words.hpp>
#include <fluxlb/apps/detail/support/model_names.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/region.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>

namespace fluxlb::detail {
namespace {

constexpr double steps_per_sample = 16;
constexpr double fewest_samples = 256;

int scalar_count(const AveragePlan& plan, const Solver& solver) {
  return at_key("output.average.fields",
                [&] { return static_cast<int>(components(solver, plan.names).size()); });
}

double sampling_interval(const AveragePlan& plan, double step, double end) {
  if (plan.every > 0) return plan.every;
  const double span = end - plan.from;
  if (!(span > 0)) return steps_per_sample * step;
  const double every = span / std::max(std::ceil(span / (steps_per_sample * step)), fewest_samples);
  // Where nearly each step is taken, this only sets how finely the steps are weighted.
  return every < 2 * step ? every / 64 : every;
}

/// Welford's update, which keeps a small RMS beside a large mean. `total` includes `weight`.
void add(std::vector<double>& sums, const std::vector<double>& values, double weight,
         double total) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double departure = values[i] - sums[i];
    sums[i] += weight / total * departure;
    sums[values.size() + i] += weight * departure * (values[i] - sums[i]);
  }
}

}  // namespace

TimeAverage::TimeAverage(const AveragePlan& plan, const Solver& solver, double end)
    : plan_(plan),
      solver_(solver),
      scalars_(scalar_count(plan, solver)),
      from_(plan.from),
      every_(sampling_interval(plan, solver.stepping().longest_step, end)),
      pieces_(pieces(own_cells(solver.grid()))) {
  together([&] {
    for (const Box& piece : pieces_) sums_.emplace_back(2 * piece.size() * scalars_);
  });
}

std::string TimeAverage::description() const {
  return fmt::format("{} from {} every {}", fmt::join(plan_.names, " "), plan_.from, plan_.every);
}

void TimeAverage::resume(const std::string& checkpoint) {
  std::vector<double> clock;
  together([&] {
    const Hdf5File file = Hdf5File::open(checkpoint);
    if (!file.has_attribute("average") || file.text("average") != description()) return;
    clock = file.numbers("average_clock");
    const Hdf5Array stored = file.array("average_sums", solver_.grid().dimensions);
    if (clock.size() != 3 || !(clock[1] > 0) || stored.components() != std::int64_t{2} * scalars_)
      throw InputError(checkpoint + " is damaged: its average does not fit");
    for (std::size_t k = 0; k < sums_.size(); ++k) sums_[k] = stored.read(pieces_[k]);
  });
  if (!clock.empty()) {
    std::tie(from_, every_, count_) = std::tuple(clock[0], clock[1], clock[2]);
  } else if (from_ < tidy_time(solver_.time())) {
    from_ = tidy_time(solver_.time());
    print_remark(fmt::format("{} holds no sums for this average, which therefore starts at t = {}",
                             checkpoint, from_));
  }
}

void TimeAverage::sample() {
  const double horizon = solver_.time() + solver_.stepping().step / 2;
  if (next() > horizon) return;
  const double weight = 1 + std::floor((horizon - next()) / every_);
  count_ += weight;
  const Region region("fluxlb::average");
  const CellSource fields = fields_of(solver_, plan_.names);
  together([&] {
    for (std::size_t k = 0; k < pieces_.size(); ++k)
      add(sums_[k], fields.read(pieces_[k]), weight, count_);
  });
}

std::vector<double> TimeAverage::sums_on(const Box& box) const {
  std::vector<double> values(2 * box.size() * scalars_);
  for (std::size_t p = 0; const Box& piece : pieces_) {
    for (int k = 0; k < 2 * scalars_; ++k)
      copy_cells(intersection(piece, box), piece, &sums_[p][k * piece.size()], box,
                 &values[k * box.size()]);
    ++p;
  }
  return values;
}

Hdf5Cells TimeAverage::sums() const {
  return {"average_sums",
          {solver_.grid(), 2 * scalars_, [this](const Box& box) { return sums_on(box); }}};
}

void TimeAverage::describe(Hdf5File& checkpoint) const {
  checkpoint.set("average", description());
  checkpoint.set("average_clock", std::vector{from_, every_, count_});
}

void TimeAverage::write(const std::string& path) const {
  if (count_ == 0 || !(solver_.time() > from_)) return;
  std::vector<VtkArray> arrays;
  for (const char* figure : {"_mean", "_rms"}) {
    for (const std::string& name : plan_.names) {
      Names scalars = solver_.components(name);
      if (scalars[0] == name) scalars[0] += figure;
      arrays.push_back({name + figure, scalars});
    }
  }
  // The samples stand for a little more or less than has passed. The present state evens that out.
  const double total = (solver_.time() - from_) / every_;
  const CellSource fields = fields_of(solver_, plan_.names);
  const auto figures = [&](const Box& piece) {
    const std::vector<double> present = fields.read(piece);
    std::vector<double> values = sums_on(piece);
    add(values, present, total - count_, total);
    for (double& squares : std::span(values).subspan(present.size()))
      squares = std::sqrt(std::max(squares, 0.0) / total);
    return values;
  };
  write_vtk_file(path, tidy_time(solver_.time()), arrays, {solver_.grid(), 2 * scalars_, figures});
}

}  // namespace fluxlb::detail
