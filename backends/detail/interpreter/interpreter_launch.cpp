#include <fluxlb/backends/detail/interpreter/interpreter_launch.hpp>

#include <algorithm>

#include <fluxlb/backends/detail/interpreter/worker_launch.hpp>

namespace fluxlb::detail {
namespace {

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

struct IntoLinks {
  LinkOutput output;

  template <int count>
  FLUXLB_FUNCTION void operator()(Index worker, const Frame& frame, const Batch<count>& batch,
                                  int k, const double* values) const {
    if (k < output.first_mean) {
      IntoArray{output.results, output.stride}(worker, frame, batch, k, values);
    } else {
      IntoArray{output.means, output.links}(worker, frame, batch, k - output.first_mean, values);
    }
  }
};

struct IntoBlock {
  CellBlock block;
  const std::uint8_t* skip;

  FLUXLB_FUNCTION void operator()(Index /*worker*/, const Frame& frame, const FullBatch& batch,
                                  int k, const double* values) const {
    for (int l = 0; l < batch_width; ++l) {
      if (!is_skipped(skip, frame, batch, l))
        block.at(k, batch.cell[0][l], batch.cell[1][l], batch.cell[2][l]) = values[l];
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
  int copies;

  FLUXLB_FUNCTION void operator()(Index /*worker*/, const Frame& frame, const FullBatch& batch,
                                  int k, const double* values) const {
    for (int l = 0; l < batch_width; ++l) {
      const Index row = Index{batch.cell[2][l]} * frame.layout.cells[1] + batch.cell[1][l];
      const Index place = k * strides.entry + row * strides.row + batch.pack[l] * strides.pack +
                          batch.lane[l] * strides.lane;
      for (int copy = 0; copy < copies; ++copy) table.set(place + copy, values[l]);
    }
  }
};

struct IntoPopulations {
  FLUXLB_FUNCTION void operator()(Index /*worker*/, const Frame& frame, const FullBatch& batch,
                                  int k, const double* values) const {
    const Layout& layout = frame.layout;
    const int directions = 2 * layout.dimensions + 1;
    const int q = k % directions;
    const Index plane = k / directions * layout.scalar_stride;
    const auto slot = [&](int pack) {  // a batch of a box lies in one row
      return plane + layout.pack_slot(q, frame.parity, pack, batch.cell[1][0], batch.cell[2][0]);
    };
    const Numbers populations = frame.populations;
    if (layout.lanes == 1) {
      for (int l = 0; l < batch_width; ++l) populations.set(slot(batch.pack[l]), values[l]);
      return;
    }
    const Index row = slot(0);
    const Index stride = layout.pack_stride;
    for (int l = 0; l < batch_width; ++l)
      populations.set(row + batch.pack[l] * stride + batch.lane[l], values[l]);
  }
};

/// A GPU's thread takes one link, of whichever group.
template <int count>
struct AllLinks {
  const LinkTask* tasks;
  Frame frame;

  FLUXLB_FUNCTION void operator()(Index column) const {
    const LinkTask* task = tasks;
    for (; column >= task->sites.last; ++task) column -= task->sites.last;
    const IntoLinks sink{task->outputs[frame.parity]};
    Interpreter<count>(task->code, task->sites, frame)
        .run(column, column + 1, 1, [&](const Batch<count>& batch, int k, const double* values) {
          sink(0, frame, batch, k, values);
        });
  }
};

template <int count>
void launch_all_links([[maybe_unused]] const LinkTask* tasks, [[maybe_unused]] Index links,
                      [[maybe_unused]] const Frame& frame) {
  if constexpr (count == 1)
    for_each_index("fluxlb::links", 0, links, AllLinks<count>{tasks, frame});
}

template <int count = batch_width, class Sink>
void interpret(const char* label, const Job& job, const Sink& sink, bool here = false) {
  interpret_with<count>(here ? 1 : workers_for(job), label, job, sink);
}

template <class Sink>
void interpret_in_fitting_batches(const char* label, const Job& job, const Sink& sink, bool here) {
  if (job.sites.size() <= link_batch) {
    interpret<std::min(link_batch, batch_width)>(label, job, sink, here);
  } else {
    interpret(label, job, sink, here);
  }
}

}  // namespace

void reserve_interpreter_stack() {
  for_each_index("fluxlb::reserve_stack", 0, 1, Worker<IntoArray, batch_width>{{}, {}, 0, 1}, true);
}

void interpret_into(const Job& job, double* out, Index stride) {
  interpret("fluxlb::evaluate", job, IntoArray{out, stride});
}

void interpret_into_block(const Job& job, const CellBlock& block, const std::uint8_t* skip) {
  interpret("fluxlb::evaluate", job, IntoBlock{block, skip});
}

void interpret_links(const Job& job, const LinkOutput& output, bool here) {
  interpret_in_fitting_batches("fluxlb::links", job, IntoLinks{output}, here);
}

void interpret_all_links(const LinkTask* tasks, Index links, const Frame& frame) {
  launch_all_links<batch_width>(tasks, links, frame);
}

void interpret_into_face(const Job& job, int direction, const LayerSlot* layer, bool here) {
  const auto slot = [&](int parity) {
    return job.frame.layout.pack_slot(opposite(direction), parity, 0, 0, 0);
  };
  const Index to_returning = slot(1 - job.frame.parity) - slot(job.frame.parity);
  interpret_in_fitting_batches("fluxlb::face", job, IntoFace{direction, layer, to_returning}, here);
}

void interpret_into_table(const Job& job, Numbers table, const Strides& strides, int copies) {
  interpret("fluxlb::fill_table", job, IntoTable{table, strides, copies});
}

void interpret_into_populations(const Job& job) {
  interpret("fluxlb::set_populations", job, IntoPopulations{});
}

}  // namespace fluxlb::detail
