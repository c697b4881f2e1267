#include <fluxlb/apps/detail/io/cell_source.hpp>

#include <fluxlb/backends/detail/engine/engine.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/messages.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

CellSource source_of(const Grid& grid, const CellReader& reader, double in_solids) {
  return {grid, reader.size(), [=](const Box& box) { return reader.values(box, in_solids); }};
}

}  // namespace

Box own_cells(const Grid& grid) {
  return partition_of(grid, Runtime::rank(), Runtime::ranks()).box;
}

CellSource fields_of(const Solver& solver, const std::vector<std::string>& names) {
  return fields_of(solver, names, solver.grid().box());
}

CellSource fields_of(const Solver& solver, const std::vector<std::string>& names, const Box& box) {
  return source_of(solver.grid(), engine_of(solver).observables().reader(names, box), absent);
}

CellSource populations_of(const Solver& solver) {
  return source_of(solver.grid(), engine_of(solver).observables().population_reader(), 0);
}

void collect(const CellSource& source, const std::vector<Box>& pieces, const VisitPiece& visit) {
  const std::vector<Box> boxes = boxes_of_ranks(source.grid, Runtime::ranks());
  const bool is_first = Runtime::rank() == 0;
  Attempts attempt;
  Messages messages;
  const auto part_from = [&](int rank, const Box& part) {
    std::vector<double> values;
    if (rank == Runtime::rank()) attempt([&] { values = source.read(part); });
    values.resize(source.scalars * part.size());
    if (rank != 0) is_first ? messages.receive(rank, values) : messages.send(0, values);
    messages.wait();
    return values;
  };

  for (const Box& piece : pieces) {
    std::vector<double> all;
    for (int rank = Runtime::rank(); rank < (is_first ? Runtime::ranks() : Runtime::rank() + 1);
         ++rank) {
      const Box part = intersection(piece, boxes[rank]);
      if (part.size() == 0) continue;
      std::vector<double> values = part_from(rank, part);
      if (part.size() == piece.size()) all.swap(values);
      if (part.size() == piece.size() || !is_first) continue;
      all.resize(source.scalars * piece.size());
      for (int k = 0; k < source.scalars; ++k)
        copy_cells(part, part, &values[k * part.size()], piece, &all[k * piece.size()]);
    }
    if (is_first) attempt([&] { visit(piece, all); });
  }
  attempt.agree();
}

}  // namespace fluxlb::detail
