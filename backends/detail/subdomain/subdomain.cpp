#include <fluxlb/backends/detail/subdomain/subdomain.hpp>

#include <fmt/format.h>

#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/threads.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

void require_memory(double bytes) {
  const std::optional<std::string> shortage = memory_shortage(bytes);
  together([&] {
    if (shortage) throw InputError("domain.cells", "the grid needs " + *shortage);
  });
}

Frame frame_of(const Problem& problem, const Partition& partition) {
  const Model& model = problem.model;
  const Grid& grid = problem.grid;
  Frame frame;
  frame.populations.single = problem.precision == Precision::single_precision;
  frame.spacing = grid.spacing;
  int extent[3];
  bool wraps[3];
  double cells = 1;
  for (int a = 0; a < 3; ++a) {
    extent[a] = partition.box.extent(a);
    wraps[a] = grid.periodic[a] && partition.ranks[a] == 1;
    cells *= extent[a];
    frame.corner[a] = partition.box.lower[a];
    frame.cells[a] = grid.cells[a];
    frame.origin[a] = grid.origin[a];
    frame.periodic[a] = grid.periodic[a];
  }
  const int bytes = frame.populations.bytes();
  const double tables = cells * bytes * static_cast<double>(problem.kernel.hoisted.back().size());
  together(reserve_interpreter_stack);
  // First without the padding, whose count could overflow.
  require_memory(cells * model.scalars() * model.directions() * bytes + tables);
  frame.layout =
      make_layout(model.dimensions, model.scalars(), extent, wraps, problem.kernel.lanes, bytes);
  require_memory(static_cast<double>(frame.layout.size) * bytes + tables);
  return frame;
}

}  // namespace

Subdomain::Subdomain(Problem& whole)
    : problem(whole),
      partition(partition_of(problem.grid, Runtime::rank(), Runtime::ranks())),
      own(partition.box),
      boxes(boxes_of_ranks(problem.grid, Runtime::ranks())),
      frame(frame_of(problem, partition)),
      solids(problem.setup, problem.grid, own),
      borders(borders_of(problem.setup, problem.grid.dimensions)),
      links(find_links(borders, solids, problem.setup, problem.grid, own)),
      settings(setting::earlier(setting::count)),

      sampled_(problem, own) {
  settings[setting::spacing] = problem.grid.spacing;
  for (int a = 0; a < problem.grid.dimensions && !problem.grid.has_cubes(); ++a) {
    faces_[a] = Buffer("fluxlb::faces", (*problem.grid.faces)[a]);
    frame.faces[a] = faces_[a].data<double>();
  }
  problem.report("joining the walls");
  together([&] { seams = find_seams(links, borders, solids, problem.grid, own); });
  if (solids.widened().empty()) return;
  const std::size_t others = solids.widened().size() - 1;
  problem.remarks.push_back(
      fmt::format("solid.{}{}: parts that are thinner than a cell have been widened to one, so "
                  "that they do not leak",
                  problem.setup.solids[solids.widened()[0]].name,
                  others > 0 ? fmt::format(" and {} more", others) : ""));
}

void Subdomain::allocate_populations() {
  together([&] {
    populations_ = Buffer("fluxlb::populations", frame.layout.size * frame.populations.bytes());
  });
  frame.populations.data = populations_.data();
}

Routine Subdomain::compile_resolved(const Values& resolved) const {
  Substitution physical;
  for (const Value f : leaves_of(resolved, kinds(Op::population)))
    physical.set(f, scaling.unit_of(f.node()) * f);
  return {physical(resolved), [this](const Node& leaf) { return constant(leaf); }};
}

Values Subdomain::as_stored(Values populations) const {
  for (int k = 0; Value & f : populations)
    f = f / scaling.units.fields[k++ / problem.model.directions()];
  return populations;
}

double Subdomain::constant(const Node& leaf) const {
  return leaf.op == Op::time ? frame.time
                             : (leaf.op == Op::parameter ? problem.parameters : settings)[leaf.a];
}

std::vector<double> Subdomain::sample(const Node& leaf, const Box& box) const {
  return sampled_(leaf, box, frame.time, settings[setting::step]);
}

Job Subdomain::job(const Routine& routine, const Box& box, const Inputs& inputs) const {
  Sites sites;
  for (int a = 0; a < 3; ++a) {
    sites.lower[a] = box.lower[a] - own.lower[a];
    sites.extent[a] = box.extent(a);
  }
  const std::vector<Node>& leaves = routine.inputs();
  const Index count = std::ssize(leaves) * box.size();
  const Buffer buffer = workspace.inputs.take<double>(count);
  sites.inputs = buffer.data<double>();
  if (!inputs && std::ranges::count(leaves, Op::coefficient, &Node::op) == 0)
    return {routine.code(), sites, frame};

  buffer.write<double>([&](std::span<double> rows) {
    const auto row = [&](std::size_t k) { return rows.subspan(k * box.size(), box.size()); };
    for (std::size_t k = 0; k < leaves.size(); ++k) {
      if (leaves[k].op == Op::coefficient)
        std::ranges::copy(sample(leaves[k], box), row(k).begin());
    }
    if (!inputs) return;
    const int threads = count < 1 << 16 ? 1 : host_threads();
    on_threads("fluxlb::inputs", threads, [&](int thread) {
      for (std::size_t k = thread; k < leaves.size(); k += threads) {
        if (leaves[k].op != Op::coefficient) inputs(leaves[k], row(k));
      }
    });
  });
  return {routine.code(), sites, frame};
}

void Subdomain::for_each_job(const Routine& routine,
                             const std::function<void(const Job&)>& visit) const {
  if (!routine.inputs().empty()) {
    for (const Box& piece : pieces(own)) visit(job(routine, piece));
    return;
  }
  Job whole = job(routine, own);
  whole.sites.as_stored = true;
  visit(whole);
}

std::vector<double> Subdomain::values(const Job& job) const {
  const Index count = job.sites.size();
  if (Buffer::is_on_host()) {
    std::vector<double> results(job.code.result_count * count);
    interpret_into(job, results.data(), count);
    return results;
  }
  const Buffer results = workspace.results.take<double>(job.code.result_count * count);
  interpret_into(job, results.data<double>(), count);
  return results.download<double>();
}

}  // namespace fluxlb::detail
