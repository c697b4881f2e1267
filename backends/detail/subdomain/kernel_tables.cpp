#include <fluxlb/backends/detail/subdomain/kernel_tables.hpp>

#include <fluxlb/dsl/detail/program/program.hpp>

namespace fluxlb::detail {
namespace {

/// As a list, they fill the interpreter's batches.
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
  const Layout& layout = domain.frame.layout;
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
    varies_[table] = problem.varies_in_time(entries);
    if (const auto access = static_cast<Access>(table); access == Access::uniform) {
      find_uniforms_ = Tape(entries);
      uniforms_.resize(entries.size());
    } else {
      const bool by_x = access != Access::row;
      const bool by_row = access != Access::column;
      const Index count = std::ssize(entries) * (by_x ? layout.packs * layout.lanes : 1) *
                          (by_row ? layout.rows() : 1);
      if (!by_x) row_starts_ = Buffer("fluxlb::row_starts", row_starts(layout));
      routines_[table] = domain.compile(entries);
      buffers_[table] = Buffer("fluxlb::kernel_table", count * domain.frame.populations.bytes());
      strides_[table] = layout.table(static_cast<int>(entries.size()), by_x, by_row);
    }
    fill(table);
  }
}

void KernelTables::fill(int table) {
  const bool single = domain_.frame.populations.single;
  const auto access = static_cast<Access>(table);
  if (access == Access::uniform) {
    const std::vector<double> values =
        find_uniforms_([&](const Node& leaf) { return domain_.constant(leaf); });
    for (Index k = 0; const double value : values)
      Numbers{uniforms_.data(), single}.set(k++, value);
    return;
  }
  const auto write = [&](const Job& job) {
    interpret_into_table(job, {buffers_[table].data(), single}, strides_[table]);
  };
  if (access == Access::cell) return domain_.for_each_job(routines_[table], write);
  Box first_row = domain_.own;
  for (int a = 1; a < 3; ++a) first_row.upper[a] = first_row.lower[a] + 1;
  Job job = domain_.job(routines_[table], first_row).job;
  if (access == Access::row) {
    job.sites.list = row_starts_.data<int>();
    job.sites.last = domain_.frame.layout.rows();
  }
  write(job);
}

void KernelTables::update() {
  for (int table = 0; table < tables; ++table) {
    if (varies_[table]) fill(table);
  }
}

void KernelTables::attach_to(Sweep& sweep) const {
  sweep.is_manufactured = domain_.problem.setup.manufactured;
  for (int table = 0; table < tables; ++table) {
    sweep.tables[table] = table == 0 ? uniforms_.data() : buffers_[table].data();
    sweep.strides[table] = strides_[table];
  }
}

}  // namespace fluxlb::detail
