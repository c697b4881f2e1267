#include <fluxlb/backends/detail/interpreter/interpreter_launch.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include <fluxlb/backends/detail/platform/buffer.hpp>
#include <fluxlb/backends/detail/platform/launch.hpp>

namespace fluxlb::detail {
namespace {

constexpr int width = on_host ? full_batch : 1;
constexpr double infinity = std::numeric_limits<double>::infinity();
using Cells = Batch<width>;

struct IntoArray {
  double* out;
  Index stride;

  template <int count>
  FLUXLB_FUNCTION void operator()(Index /*worker*/, const Frame& /*frame*/,
                                  const Batch<count>& batch, int k, const double* values) const {
    double* __restrict__ row = out + k * stride;
    if (batch.is_consecutive()) {
      row += batch.site[0];
      for (int l = 0; l < count; ++l) row[l] = values[l];
    } else {
      for (int l = 0; l < count; ++l) row[batch.site[l]] = values[l];
    }
  }
};

struct IntoFace {
  int direction;
  const LayerSlot* layer;
  Index to_returning;  // from the slot of the face that was just written to its other one

  template <int count>
  FLUXLB_FUNCTION void operator()(Index /*worker*/, const Frame& frame, const Batch<count>& batch,
                                  int k, const double* values) const {
    const Layout& layout = frame.layout;
    const int in_layer = k - layout.scalars;
    const Index* slots = batch.slots[in_layer < 0 ? direction : layer[in_layer].direction];
    const Index offset = in_layer < 0 ? k * layout.scalar_stride + to_returning
                                      : layer[in_layer].scalar * layout.scalar_stride;
    const Numbers populations = frame.populations;
    for (int l = 0; l < count; ++l) populations.set(slots[l] + offset, values[l]);
  }
};

struct IntoTable {
  Numbers table;
  Strides strides;

  FLUXLB_FUNCTION void operator()(Index /*worker*/, const Frame& frame, const Cells& batch, int k,
                                  const double* values) const {
    for (int l = 0; l < width; ++l) {
      const Index row = Index{batch.cell[2][l]} * frame.layout.cells[1] + batch.cell[1][l];
      table.set(k * strides.entry + row * strides.row + batch.pack[l] * strides.pack +
                    batch.lane[l] * strides.lane,
                values[l]);
    }
  }
};

struct IntoPopulations {
  FLUXLB_FUNCTION void operator()(Index /*worker*/, const Frame& frame, const Cells& batch, int k,
                                  const double* values) const {
    const Layout& layout = frame.layout;
    const int directions = 2 * layout.dimensions + 1;
    const int q = k % directions;
    const Index plane = k / directions * layout.scalar_stride;
    const auto slot = [&](int pack) {  // a batch of a box lies in one row
      return plane + layout.pack_slot(q, frame.parity, pack, batch.cell[1][0], batch.cell[2][0]);
    };
    const Numbers populations = frame.populations;
    if (layout.lanes == 1) {
      for (int l = 0; l < width; ++l) populations.set(slot(batch.pack[l]), values[l]);
      return;
    }
    const Index row = slot(0);
    const Index stride = layout.pack_stride;
    for (int l = 0; l < width; ++l)
      populations.set(row + batch.pack[l] * stride + batch.lane[l], values[l]);
  }
};

/// Ties go to the first cell, so that no result depends on how the work was shared.
FLUXLB_INLINE void widen(Extremes& range, const Extremes& by) {
  if (by.low < range.low || (by.low == range.low && by.low_cell < range.low_cell)) {
    range.low = by.low;
    range.low_cell = by.low_cell;
  }
  if (by.high > range.high || (by.high == range.high && by.high_cell < range.high_cell)) {
    range.high = by.high;
    range.high_cell = by.high_cell;
  }
}

struct IntoExtremes {
  Extremes* ranges;  // by worker and result
  int results;
  const std::uint8_t* skip;

  FLUXLB_FUNCTION void operator()(Index worker, const Frame& frame, const Cells& batch, int k,
                                  const double* values) const {
    Extremes& range = ranges[worker * results + k];
    const auto global = [&](int l) {
      const Index row = Index{batch.cell[2][l] + frame.corner[2]} * frame.cells[1] +
                        batch.cell[1][l] + frame.corner[1];
      return row * frame.cells[0] + batch.cell[0][l] + frame.corner[0];
    };
    // Most batches hold nothing new. A tie is not new once the search is past its row.
    const double low = range.low;
    const double high = range.high;
    const Index row_start = global(0) - batch.cell[0][0] - frame.corner[0];
    const bool ties_count = row_start <= range.low_cell || row_start <= range.high_cell;
    Index inside = 0;
    Index on_edge = 0;
    for (int l = 0; l < width; ++l)
      inside += (values[l] >= low ? 1 : 0) & (values[l] <= high ? 1 : 0);
    if (ties_count) {
      for (int l = 0; l < width; ++l)
        on_edge += (values[l] == low ? 1 : 0) | (values[l] == high ? 1 : 0);
    }
    if (inside == width && on_edge == 0) return;

    const int* own = frame.layout.cells;
    for (int l = 0; l < width; ++l) {
      if (values[l] > low && values[l] < high) continue;
      if (skip != nullptr &&
          skip[(Index{batch.cell[2][l]} * own[1] + batch.cell[1][l]) * own[0] + batch.cell[0][l]] !=
              0)
        continue;
      const double value = values[l] - values[l] == 0 ? values[l] : -infinity;
      widen(range, {value, value, global(l), global(l)});
    }
  }
};

struct ClearExtremes {
  Extremes* ranges;
  Extremes none;

  FLUXLB_FUNCTION void operator()(Index i) const { ranges[i] = none; }
};

/// Entry i of `few` takes in every entry of `many` that is a multiple of `period` further on.
struct FoldExtremes {
  const Extremes* many;
  Index count;
  Extremes* few;
  Index period;

  FLUXLB_FUNCTION void operator()(Index i) const {
    Extremes range = many[i];
    for (Index j = i + period; j < count; j += period) widen(range, many[j]);
    few[i] = range;
  }
};

/// A CPU's worker takes a run of tiles. A GPU's takes every so many, so that neighbours coalesce.
template <class Sink, int count>
struct Worker {
  Job job;
  Sink sink;
  Index tiles;
  Index workers;

  FLUXLB_FUNCTION void operator()(Index worker) const {
    Interpreter<count> interpreter(job.code, job.sites, job.frame);
    const auto into_sink = [&](const Batch<count>& batch, int k, const double* values) {
      sink(worker, job.frame, batch, k, values);
    };
    if constexpr (on_host) {
      interpreter.run(tiles * worker / workers, tiles * (worker + 1) / workers, 1, into_sink);
    } else {
      interpreter.run(worker, tiles, workers, into_sink);
    }
  }
};

template <int count>
Index tiles_of(const Job& job) {
  return Interpreter<count>::tiles(job.code, job.sites, job.frame.layout);
}

Index workers_for(const Job& job) {
  const Index tiles = tiles_of<width>(job);
  return std::min<Index>(on_host ? tiles / 8 + 1 : tiles, concurrency());
}

template <int count = width, class Sink>
void interpret_with(Index workers, const char* label, const Job& job, const Sink& sink) {
  for_each_index(label, 0, workers, Worker<Sink, count>{job, sink, tiles_of<count>(job), workers},
                 workers == 1);
}

template <int count = width, class Sink>
void interpret(const char* label, const Job& job, const Sink& sink, bool here = false) {
  interpret_with<count>(here ? 1 : workers_for(job), label, job, sink);
}

template <class Sink>
void interpret_in_fitting_batches(const char* label, const Job& job, const Sink& sink, bool here) {
  if (job.sites.list != nullptr && job.sites.last - job.sites.first <= link_batch) {
    interpret<std::min(link_batch, width)>(label, job, sink, here);
  } else {
    interpret(label, job, sink, here);
  }
}

}  // namespace

void reserve_interpreter_stack() {
  for_each_index("fluxlb::reserve_stack", 0, 1, Worker<IntoArray, width>{{}, {}, 0, 1}, true);
}

void interpret_into(const Job& job, double* out, Index stride, bool here) {
  interpret_in_fitting_batches("fluxlb::evaluate", job, IntoArray{out, stride}, here);
}

void interpret_into_face(const Job& job, int direction, const LayerSlot* layer, bool here) {
  const auto slot = [&](int parity) {
    return job.frame.layout.pack_slot(opposite(direction), parity, 0, 0, 0);
  };
  const Index to_returning = slot(1 - job.frame.parity) - slot(job.frame.parity);
  interpret_in_fitting_batches("fluxlb::face", job, IntoFace{direction, layer, to_returning}, here);
}

void interpret_into_table(const Job& job, Numbers table, const Strides& strides) {
  interpret("fluxlb::fill_table", job, IntoTable{table, strides});
}

void interpret_into_populations(const Job& job) {
  interpret("fluxlb::set_populations", job, IntoPopulations{});
}

Extremes Extremes::none() {
  constexpr Index nowhere = std::numeric_limits<Index>::max();
  return {infinity, -infinity, nowhere, nowhere};
}

void Extremes::include(const Extremes& other) { widen(*this, other); }

std::vector<Extremes> interpret_extremes(const Job& job, const std::uint8_t* skip) {
  const int results = job.code.result_count;
  const Index workers = std::min<Index>(workers_for(job), 1 << 15);
  const Index count = workers * results;
  const Buffer ranges("fluxlb::extremes", count * sizeof(Extremes));
  for_each_index("fluxlb::clear_extremes", 0, count,
                 ClearExtremes{ranges.data<Extremes>(), Extremes::none()}, true);
  interpret_with(workers, "fluxlb::find_extremes", job,
                 IntoExtremes{ranges.data<Extremes>(), results, skip});

  // A GPU has thousands of workers: the host gets the square root of their number.
  const Index period = static_cast<Index>(std::sqrt(workers)) * results;
  const Buffer folded("fluxlb::folded_extremes", period * sizeof(Extremes));
  for_each_index("fluxlb::fold_extremes", 0, period,
                 FoldExtremes{ranges.data<Extremes>(), count, folded.data<Extremes>(), period},
                 true);
  std::vector<Extremes> all(results, Extremes::none());
  for (std::size_t i = 0; const Extremes& range : folded.download<Extremes>())
    all[i++ % results].include(range);
  return all;
}

}  // namespace fluxlb::detail
