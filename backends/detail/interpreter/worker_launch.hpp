// Shares the interpreter's tiles among the workers of the execution space.
#pragma once

#include <algorithm>

#include <fluxlb/backends/detail/interpreter/interpreter_launch.hpp>
#include <fluxlb/backends/detail/platform/launch.hpp>

namespace fluxlb::detail {

inline constexpr int batch_width = on_host ? full_batch : 1;
using FullBatch = Batch<batch_width>;

/// `skip`, if given, has an entry for each of the rank's cells.
FLUXLB_INLINE bool is_skipped(const std::uint8_t* skip, const Frame& frame, const FullBatch& batch,
                              int l) {
  const int* own = frame.layout.cells;
  return skip != nullptr &&
         skip[(Index{batch.cell[2][l]} * own[1] + batch.cell[1][l]) * own[0] + batch.cell[0][l]] !=
             0;
}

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

inline Index workers_for(const Job& job) {
  const Index tiles = tiles_of<batch_width>(job);
  return std::min<Index>(on_host ? tiles / 8 + 1 : tiles, concurrency());
}

template <int count = batch_width, class Sink>
void interpret_with(Index workers, const char* label, const Job& job, const Sink& sink) {
  for_each_index(label, 0, workers, Worker<Sink, count>{job, sink, tiles_of<count>(job), workers},
                 workers == 1);
}

}  // namespace fluxlb::detail
