#include <fluxlb/backends/detail/engine/stepper.hpp>

#include <algorithm>
#include <utility>

#include <fluxlb/backends/detail/platform/region.hpp>
#include <fluxlb/backends/detail/platform/threads.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

/// Scalars of cells that make it worth waking another thread.
constexpr Index work_per_thread = 4096;
constexpr int max_depth = 8;
constexpr int tiled_depth = 4;
/// Keeping this much in the cache saves about the time of one of the interpreter's steps.
constexpr Index bytes_per_step = 400;

/// As in `Sweep`. Empty if there is none.
std::vector<std::uint8_t> solid_packs_of(const Subdomain& domain) {
  const Layout& layout = domain.frame.layout;
  const std::uint8_t* is_solid = domain.solids.mask();
  if (is_solid == nullptr || !Buffer::is_on_host() || layout.lanes == 1) return {};
  std::vector<std::uint8_t> packs(layout.rows() * layout.packs, 1);
  for (Index row = 0; row < layout.rows(); ++row) {
    for (int first = 0; first < layout.cells[0]; first += layout.packs) {
      for (int pack = 0; pack < std::min(layout.packs, layout.cells[0] - first); ++pack)
        packs[row * layout.packs + pack] &= *is_solid++ != 0 ? 1 : 0;
    }
  }
  if (std::ranges::count(packs, 1) == 0) return {};
  return packs;
}

}  // namespace

Stepper::Stepper(Subdomain& domain, const std::vector<LinkRule>& rules)
    : domain_(domain),
      tables_(domain),
      walls_(domain, rules),
      halo_(domain),
      solid_packs_(solid_packs_of(domain)) {
  const Layout& layout = domain.frame.layout;
  sweep_.layout = layout;
  sweep_.populations = domain.frame.populations.data;
  sweep_.last_pack = layout.packs;
  if (!solid_packs_.empty()) sweep_.solid_packs = solid_packs_.data();
  tables_.attach_to(sweep_);
  if (layout.lanes > 1) {
    threads_ = static_cast<int>(std::clamp<Index>(
        domain.own.size() * layout.scalars / work_per_thread, 1, Runtime::threads()));
    rows_per_thread_ = threads_ == 1 || layout.rows() >= 4 * Index{threads_};
  }
  order_rows();
  choose_depth();
}

void Stepper::order_rows() {
  const Layout& layout = sweep_.layout;
  const Cell& ranks = domain_.partition.ranks;
  const auto on_face = [&](int axis, Index i) {
    return ranks[axis] > 1 && (i == 0 || i == layout.cells[axis] - 1);
  };
  for (Index row = 0; row < layout.rows(); ++row) {
    std::vector<Rows>& list =
        on_face(1, row % layout.cells[1]) || on_face(2, row / layout.cells[1]) ? outer_ : inner_;
    if (list.empty() || list.back().last != row) list.push_back({row, row});
    ++list.back().last;
  }
  // A launch for each of many short ranges, or the walls' for each, would cost more than the
  // overlap saves.
  if ((!rows_per_thread_ && outer_.size() > 2) || (!Buffer::is_on_host() && !walls_.empty())) {
    outer_ = {{0, layout.rows()}};
    inner_.clear();
  }
}

// A slab is a row in 2D and a plane in 3D. A pass keeps `depth_ + chunk_` of them in the cache, or
// where planes are too large for that, a tile of each.
void Stepper::choose_depth() {
  const Layout& layout = sweep_.layout;
  if (!rows_per_thread_ || layout.dimensions == 1 || Runtime::ranks() > 1) return;
  if (tables_.vary_in_time() || walls_.sample_in_time()) return;
  const Index slabs = layout.cells[layout.dimensions - 1];
  const Index rows_in_slab = layout.rows() / slabs;
  const Index bytes = layout.size * domain_.frame.populations.bytes();
  const Index cache =
      std::min<Index>(static_cast<Index>(cache_bytes()) / 2 / Runtime::threads(), 8 << 20);
  const Index room = cache * slabs / bytes;

  // The walls at the ends of rows are interpreted in batches, which a chunk should fill.
  const Index wanted =
      std::max<Index>((64 << 10) * slabs / bytes, walls_.empty() ? 1 : full_batch / rows_in_slab);
  chunk_ = static_cast<int>(std::max<Index>(1, std::min(wanted, room / 2)));
  Index depth = std::min<Index>(room - chunk_, max_depth);
  const Index tile = cache * layout.rows() / bytes / (tiled_depth + chunk_) - tiled_depth;
  if (depth < tiled_depth && tile >= tiled_depth && rows_in_slab >= 4 * Index{max_depth}) {
    depth = tiled_depth;
    tile_ = static_cast<int>(tile);
  }

  const int asked = domain_.problem.setup.steps_per_pass;
  const Index wasted = walls_.steps_in_chunks(tile_ > 0 ? tile_ : chunk_ * rows_in_slab) -
                       walls_.steps_in_chunks(layout.rows());
  if (asked == 0 && wasted * bytes_per_step > bytes) return;
  depth_ = static_cast<int>(
      std::max<Index>(1, std::min(asked > 0 ? asked : depth, slabs / threads_ / 2)));
  if (2 * Index{depth_} > rows_in_slab) tile_ = 0;
}

void Stepper::take(std::span<const double> times) {
  const Region region("fluxlb::steps");
  while (!times.empty()) {
    const std::size_t count = std::min<std::size_t>(depth_, times.size());
    if (count == 1) {
      take_one(times[0]);
    } else {
      take_several(times.first(count));
    }
    domain_.frame.parity ^= static_cast<int>(count % 2);
    returns_pending_ = true;
    times = times.subspan(count);
  }
  if (std::exchange(returns_pending_, false))
    walls_.send_back({0, sweep_.layout.rows(), domain_.frame.parity});
}

void Stepper::take_one(double time) {
  domain_.frame.time = time;
  tables_.update();
  walls_.update();
  advance(outer_);
  halo_.send(1);
  halo_.send(2);
  advance(inner_);
  halo_.send(0);
  halo_.receive();
  walls_.exchange(domain_.frame.parity);
}

// A row may take step k once its neighbours have taken step k - 1. Each thread moves a skewed
// front through its band, which narrows by a slab at both ends with each step; then it fills the
// wedge that is left between its band and the one before. Tiles cut a band likewise along y.
void Stepper::take_several(std::span<const double> times) {
  const Layout& layout = sweep_.layout;
  const Index slabs = layout.cells[layout.dimensions - 1];
  const Index rows = layout.rows() / slabs;
  const auto steps = static_cast<int>(times.size());
  const auto advance_rows = [&](Index first, Index last, int k) {
    if (first < last)
      advance({first, last, domain_.frame.parity ^ (k % 2), times[k], true},
              k > 0 || returns_pending_);
  };
  const auto advance_slabs = [&](Index first, Index last, int k) {
    advance_rows(first * rows, last * rows, k);
  };
  // `part(k)` gives the rows of a slab that take step k.
  const auto move_front = [&](Index first, Index last, const auto& part) {
    for (Index front = first; front < last; front += chunk_) {
      for (int k = 0; k < steps; ++k) {
        const Rows own = part(k);
        const Index from = std::max(front - k, first + k);
        const Index to = std::min(front + chunk_, last) - k;
        if (own.last - own.first == rows) {
          advance_slabs(from, to, k);
          continue;
        }
        for (Index slab = from; slab < to; ++slab) {
          advance_rows(slab * rows + std::max<Index>(own.first, 0), slab * rows + own.last, k);
          advance_rows((slab + 1) * rows + own.first, (slab + 1) * rows,
                       k);  // past the periodic face
        }
      }
    }
  };
  on_threads("fluxlb::collide_stream_bands", threads_, [&](int thread) {
    const Index first = slabs * thread / threads_;
    const Index last = slabs * (thread + 1) / threads_;
    if (tile_ == 0) return move_front(first, last, [&](int /*k*/) { return Rows{0, rows}; });
    for (Index y = 0; y < rows; y += tile_) {
      move_front(first, last, [&](Index k) {
        return Rows{std::max(y - k, k), std::min(y + tile_, rows) - k};
      });
    }
    move_front(first, last, [](Index k) { return Rows{-k, k}; });
  });
  on_threads("fluxlb::collide_stream_wedges", threads_, [&](int thread) {
    const Index first = slabs * thread / threads_;
    const Index before = first == 0 ? slabs : first;
    for (int k = 1; k < steps; ++k) {
      advance_slabs(before - k, before, k);
      advance_slabs(first, first + k, k);
    }
  });
}

void Stepper::advance(const std::vector<Rows>& ranges) {
  const Frame& frame = domain_.frame;
  if (!rows_per_thread_) {
    for (const auto [first, last] : ranges)
      advance({first, last, frame.parity, frame.time, false}, returns_pending_);
    return;
  }
  Index total = 0;
  for (const auto [first, last] : ranges) total += last - first;
  if (total == 0) return;
  on_threads("fluxlb::collide_stream", threads_, [&](int thread) {
    // This thread's share, counted through the ranges.
    Index from = total * thread / threads_;
    Index to = total * (thread + 1) / threads_;
    for (const auto [first, last] : ranges) {
      const Pass pass{first + std::max<Index>(from, 0), std::min(first + to, last), frame.parity,
                      frame.time, true};
      if (pass.first_row < pass.last_row) advance(pass, returns_pending_);
      from -= last - first;
      to -= last - first;
    }
  });
}

void Stepper::advance(const Pass& pass, bool returns_pending) const {
  if (returns_pending) walls_.send_back(pass);
  walls_.prepare(pass);
  Sweep sweep = sweep_;
  sweep.parity = pass.parity;
  sweep.first_row = pass.first_row;
  sweep.last_row = pass.last_row;
  if (pass.here || sweep.layout.lanes == 1) {
    domain_.problem.kernel.run(sweep);
  } else {
    sweep_on_threads(sweep);
  }
  walls_.finish(pass);
}

/// For a few long rows: each thread takes a part of all of them.
void Stepper::sweep_on_threads(Sweep sweep) const {
  const Index packs = sweep.layout.packs;
  on_threads("fluxlb::collide_stream", threads_, [&](int thread) {
    Sweep part = sweep;
    part.first_pack = static_cast<int>(packs * thread / threads_);
    part.last_pack = static_cast<int>(packs * (thread + 1) / threads_);
    part.closes_rows = false;
    domain_.problem.kernel.run(part);
  });
  sweep.last_pack = 0;
  domain_.problem.kernel.run(sweep);
}

}  // namespace fluxlb::detail
