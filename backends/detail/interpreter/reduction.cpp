#include <fluxlb/backends/detail/interpreter/reduction.hpp>

#include <algorithm>
#include <cmath>

#include <fluxlb/backends/detail/interpreter/worker_launch.hpp>

namespace fluxlb::detail {
namespace {

template <class Tally>
struct IntoTallies;

template <>
struct IntoTallies<Extremes> {
  Extremes* ranges;  // by worker and result
  int results;
  const std::uint8_t* skip;

  FLUXLB_FUNCTION void operator()(Index worker, const Frame& frame, const FullBatch& batch, int k,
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
    for (int l = 0; l < batch_width; ++l)
      inside += (values[l] >= low ? 1 : 0) & (values[l] <= high ? 1 : 0);
    if (ties_count) {
      for (int l = 0; l < batch_width; ++l)
        on_edge += (values[l] == low ? 1 : 0) | (values[l] == high ? 1 : 0);
    }
    if (inside == batch_width && on_edge == 0) return;

    for (int l = 0; l < batch_width; ++l) {
      if (values[l] > low && values[l] < high) continue;
      if (is_skipped(skip, frame, batch, l)) continue;
      const double value = std::isfinite(values[l]) ? values[l] : -HUGE_VAL;
      range.include({value, value, global(l), global(l)});
    }
  }
};

template <>
struct IntoTallies<Summary> {
  Summary* summaries;  // by worker and result
  int results;
  const std::uint8_t* skip;

  FLUXLB_FUNCTION void operator()(Index worker, const Frame& frame, const FullBatch& batch, int k,
                                  const double* values) const {
    Summary summary;
    for (int l = 0; l < batch_width; ++l) {
      const bool is_repeated = l > 0 && batch.site[l] == batch.site[0];
      if (!is_repeated && !is_skipped(skip, frame, batch, l))
        summary.include({{values[l], 0}, values[l], values[l]});
    }
    summaries[worker * results + k].include(summary);
  }
};

template <class Tally>
struct ClearTallies {
  Tally* tallies;
  Tally none;

  FLUXLB_FUNCTION void operator()(Index i) const { tallies[i] = none; }
};

/// Entry i of `few` takes in entry i of each `period` of `many`.
template <class Tally>
struct FoldTallies {
  const Tally* many;
  Index count;
  Tally* few;
  Index period;

  FLUXLB_FUNCTION void operator()(Index i) const {
    Tally tally = few[i];
    for (Index j = i; j < count; j += period) tally.include(many[j]);
    few[i] = tally;
  }
};

template <class Tally>
Buffer cleared_tallies(Scratch& scratch, Index count) {
  Buffer buffer = scratch.take<Tally>(count);
  for_each_index("fluxlb::clear_tallies", 0, count, ClearTallies<Tally>{buffer.data<Tally>(), {}},
                 true);
  return buffer;
}

}  // namespace

template <class Tally>
Reduction<Tally>::Reduction(ReductionRoom& room, int count, const std::uint8_t* skip)
    : room_(room), tallies_(cleared_tallies<Tally>(room.in_all, count)), skip_(skip) {}

template <class Tally>
void Reduction<Tally>::include(const Job& job, int first) {
  const int results = job.code.result_count;
  const Index workers = std::min<Index>(workers_for(job), 1 << 15);
  if (workers == 0) return;
  auto* own = cleared_tallies<Tally>(room_.by_worker, workers * results).template data<Tally>();
  interpret_with(workers, "fluxlb::reduce", job, IntoTallies<Tally>{own, results, skip_});

  // A GPU has thousands of workers, so they are first folded to the square root of their number.
  const Index kept = static_cast<Index>(std::sqrt(workers)) * results;
  for_each_index("fluxlb::fold_tallies", 0, kept,
                 FoldTallies<Tally>{own + kept, workers * results - kept, own, kept}, true);
  for_each_index("fluxlb::fold_tallies", 0, results,
                 FoldTallies<Tally>{own, kept, tallies_.template data<Tally>() + first, results},
                 true);
}

template class Reduction<Extremes>;
template class Reduction<Summary>;

}  // namespace fluxlb::detail
