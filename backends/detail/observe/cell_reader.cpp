#include <fluxlb/backends/detail/observe/cell_reader.hpp>

#include <utility>

#include <fluxlb/backends/detail/observe/state_slopes.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/messages.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

constexpr Cell slope_tiles[] = {{1 << 16, 1, 1}, {512, 128, 1}, {128, 32, 32}};

/// Few enough to stay in a CPU's cache, or enough to keep a GPU busy.
std::int64_t cells_in_piece() { return Buffer::is_on_host() ? 1 << 14 : 1 << 17; }

Cell way_between(const Box& from, const Box& to) {
  return {to.lower[0] - from.lower[0], to.lower[1] - from.lower[1], to.lower[2] - from.lower[2]};
}

}  // namespace

CellReader::CellReader(const Subdomain& domain, Routines routines, const Box& box)
    : domain_(&domain), routines_(std::move(routines)) {
  if (!routines_.rows.empty() && Runtime::ranks() > 1) borrow_for(box);
}

Box CellReader::reach_of(const Box& box) const {
  return box.size() == 0 ? Box() : grown(box, domain_->problem.grid.dimensions, slope_reach);
}

void CellReader::for_each_part_of(const Box& owner, const Box& around,
                                  const VisitPart& visit) const {
  for_each_image(domain_->problem.grid, around, [&](const Box& part, const Box& cells) {
    const Box owned = intersection(cells, owner);
    if (owned.size() > 0) visit(moved(owned, way_between(cells, part)), owned);
  });
}

// Each rank works out for itself what the others want of it, in the order in which they do.
void CellReader::borrow_for(const Box& box) {
  const std::vector<Box>& boxes = domain_->boxes;
  std::vector<std::vector<double>> lent(boxes.size());
  std::vector<std::size_t> ends;  // of what comes from each rank
  std::size_t count = 0;
  together([&] {
    for (int rank = 0; rank < std::ssize(boxes); ++rank) {
      if (rank != Runtime::rank()) {
        for_each_part_of(domain_->own, reach_of(intersection(box, boxes[rank])),
                         [&](const Box& /*part*/, const Box& cells) {
                           std::vector<double> state =
                               domain_->values(domain_->job(routines_.state, cells));
                           domain_->solids.blank(cells, state, absent);
                           lent[rank].insert(lent[rank].end(), state.begin(), state.end());
                         });
        for_each_part_of(boxes[rank], reach_of(intersection(box, domain_->own)),
                         [&](const Box& part, const Box& /*cells*/) {
                           borrowed_parts_.push_back(part);
                           count += part.size() * routines_.state.size();
                         });
      }
      ends.push_back(count);
    }
    borrowed_ = domain_->workspace.borrowed.take<double>(count);
  });
  borrowed_.write<double>([&](std::span<double> all) {
    Messages messages;
    for (int rank = 0; rank < std::ssize(boxes); ++rank) {
      messages.receive(rank, all.first(ends[rank]).subspan(rank == 0 ? 0 : ends[rank - 1]));
      messages.send(rank, lent[rank]);
    }
    messages.wait();
  });
}

CellBlock CellReader::state_on(const Box& around) const {
  const int scalars = routines_.state.size();
  auto* numbers = domain_->workspace.around.take<double>(scalars * around.size()).data<double>();
  const CellBlock state(numbers, around);
  fill_block(state, scalars, absent);
  for_each_part_of(domain_->own, around, [&](const Box& part, const Box& cells) {
    const Box as_counted =
        moved(moved(around, way_between(part, cells)), way_between(domain_->own, {}));
    interpret_into_block(domain_->job(routines_.state, cells), {numbers, as_counted},
                         domain_->solids.mask());
  });
  for (auto* next = borrowed_.data<double>(); const Box& part : borrowed_parts_) {
    copy_block(intersection(part, around), scalars, {next, part}, state);
    next += scalars * part.size();
  }
  return state;
}

void CellReader::for_each_job(const Box& box,
                              const std::function<void(const Box&, const Job&)>& visit) const {
  const Routine& routine = routines_.results;
  const Box own = intersection(box, domain_->own);
  if (routines_.rows.empty()) {
    for (const Box& piece : pieces(own, cells_in_piece()))
      visit(piece, domain_->job(routine, piece));
    return;
  }
  for (const Box& tile : tiles(own, slope_tiles[domain_->problem.grid.dimensions - 1])) {
    const CellBlock state = state_on(reach_of(tile));
    for (const Box& piece : pieces(tile, cells_in_piece())) {
      const Job job = domain_->job(routine, piece);
      for (auto* row = const_cast<double*>(job.sites.inputs); const Node& leaf : routine.inputs()) {
        if (leaf.op == Op::state_gradient)
          find_slopes(state, routines_.rows.at(leaf.a), leaf.b, job.frame, {row, piece});
        row += piece.size();
      }
      visit(piece, job);
    }
  }
}

std::vector<double> CellReader::values(const Box& box, double in_solids) const {
  std::vector<double> all;
  for_each_job(box, [&](const Box& piece, const Job& job) {
    std::vector<double> found = domain_->values(job);
    domain_->solids.blank(piece, found, in_solids);
    if (piece.size() == box.size()) return all.swap(found);
    all.resize(size() * box.size());
    for (int k = 0; k < size(); ++k)
      copy_cells(piece, piece, &found[k * piece.size()], box, &all[k * box.size()]);
  });
  all.resize(size() * box.size());
  return all;
}

}  // namespace fluxlb::detail
