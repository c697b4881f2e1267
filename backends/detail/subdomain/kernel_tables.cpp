#include <fluxlb/backends/detail/subdomain/kernel_tables.hpp>

#include <algorithm>
#include <map>
#include <utility>

#include <fluxlb/dsl/detail/program/program.hpp>

namespace fluxlb::detail {
namespace {

/// The first cell of each row. As a list, they fill the interpreter's batches; a box would not.
std::vector<Cell> row_starts(const Layout& layout) {
  std::vector<Cell> cells;
  for (int z = 0; z < layout.cells[2]; ++z) {
    for (int y = 0; y < layout.cells[1]; ++y) cells.push_back({0, y, z});
  }
  return cells;
}

}  // namespace

KernelTables::KernelTables(const Subdomain& domain) : domain_(domain) {
  Problem& problem = domain.problem;
  const Values prologue = copy_into(problem.graph, problem.kernel.prologue);
  Substitution in_units;
  const bool is_manufactured = problem.setup.manufactured;
  for (const Value leaf : leaves_of(prologue, any_kind)) {
    const Op op = leaf.node().op;
    const bool is_unused = is_manufactured ? op == Op::coefficient && problem.kernel.holds_solution
                                           : op == Op::forcing;
    in_units.set(leaf,
                 is_unused ? problem.graph.zero() : leaf / domain.scaling.unit_of(leaf.node()));
  }

  for (int table = 0; table < tables; ++table) {
    Values entries;
    for (const int id : problem.kernel.hoisted[table]) entries.push_back(in_units(prologue[id]));
    if (!is_manufactured)
      std::fill_n(entries.begin(), problem.kernel.solution_entries[table], problem.graph.zero());
    if (entries.empty()) continue;

    if (const auto access = static_cast<Access>(table); access == Access::uniform) {
      find_uniforms_ = Tape(entries);
      uniforms_.resize(entries.size());
      uniforms_vary_ = problem.varies_in_time(entries);
      fill_uniforms();
    } else if (access == Access::cell) {
      add_cell_entries(entries);
    } else {
      const bool by_x = access == Access::column;
      const Part& part = add(entries, {by_x, !by_x, problem.varies_in_time(entries)}, by_x);
      places_.tables[table] = part.numbers.data();
      places_.strides[table] = part.strides;
    }
  }
}

KernelTables::Shape KernelTables::shape_of(const Values& entries) const {
  Shape shape{.in_time = domain_.problem.varies_in_time(entries)};
  for (const Value leaf : leaves_of(domain_.problem.resolved(entries), ~uniform_kinds)) {
    const bool is_sampled = !leaf.uses(place_kinds);
    shape.by_x = shape.by_x || is_sampled || leaf.node().a == 0;
    shape.by_row = shape.by_row || is_sampled || leaf.node().a > 0;
  }
  return shape;
}

const KernelTables::Part& KernelTables::add(const Values& entries, Shape shape, bool in_packs) {
  const Layout& layout = domain_.frame.layout;
  const int count = static_cast<int>(entries.size());
  Part part{shape, domain_.compile(entries), {}, layout.table(count, shape.by_x, shape.by_row)};
  if (in_packs && !shape.by_x) {
    part.copies = layout.lanes;
    part.strides = {.entry = layout.lanes, .row = shape.by_row ? count * layout.lanes : 0};
  }
  const Index numbers = Index{count} * (shape.by_x ? layout.packs * layout.lanes : part.copies) *
                        (shape.by_row ? layout.rows() : 1);
  part.numbers = Buffer("fluxlb::kernel_table", numbers * domain_.frame.populations.bytes());
  if (!shape.by_x && row_starts_.data() == nullptr)
    row_starts_ = Buffer("fluxlb::row_starts", row_starts(layout));
  fill(part);
  return parts_.emplace_back(std::move(part));
}

// The kernel was compiled for coefficients that differ in every cell, but a case's often do not.
void KernelTables::add_cell_entries(const Values& entries) {
  std::map<Shape, std::vector<int>> alike;
  for (int k = 0; k < std::ssize(entries); ++k) alike[shape_of({entries[k]})].push_back(k);
  cell_entries_.resize(entries.size());
  for (const auto& [shape, members] : alike) {
    Values own;
    for (const int k : members) own.push_back(entries[k]);
    const Part& part = add(own, shape, true);
    const Index bytes = part.strides.entry * domain_.frame.populations.bytes();
    for (Index place = 0; const int k : members)
      cell_entries_[k] = {part.numbers.data<char>() + place++ * bytes, part.strides.pack,
                          part.strides.row};
  }
}

void KernelTables::fill_uniforms() {
  const Numbers numbers{uniforms_.data(), domain_.frame.populations.single};
  const auto constant = [&](const Node& leaf) { return domain_.constant(leaf); };
  for (Index k = 0; const double value : find_uniforms_(constant)) numbers.set(k++, value);
}

void KernelTables::fill(const Part& part) const {
  const auto write = [&](const Job& job) {
    interpret_into_table(job, {part.numbers.data(), domain_.frame.populations.single}, part.strides,
                         part.copies);
  };
  if (part.shape.by_x && part.shape.by_row) return domain_.for_each_job(part.routine, write);
  Box first_row = domain_.own;
  for (int a = 1; a < 3; ++a) first_row.upper[a] = first_row.lower[a] + 1;
  Job job = domain_.job(part.routine, first_row);
  if (!part.shape.by_x) {
    job.sites.list = row_starts_.data<int>();
    job.sites.last = part.shape.by_row ? domain_.frame.layout.rows() : 1;
  }
  write(job);
}

bool KernelTables::vary_in_time() const {
  return uniforms_vary_ ||
         std::ranges::any_of(parts_, [](const Part& part) { return part.shape.in_time; });
}

void KernelTables::update() {
  if (uniforms_vary_) fill_uniforms();
  for (const Part& part : parts_) {
    if (part.shape.in_time) fill(part);
  }
}

void KernelTables::attach_to(Sweep& sweep) const {
  sweep.is_manufactured = domain_.problem.setup.manufactured;
  std::ranges::copy(places_.tables, sweep.tables);
  std::ranges::copy(places_.strides, sweep.strides);
  sweep.tables[0] = uniforms_.data();
  sweep.cell_entries = cell_entries_.data();
}

}  // namespace fluxlb::detail
