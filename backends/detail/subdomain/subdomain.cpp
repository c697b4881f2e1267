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
  const double available = Buffer::available_bytes();
  if (bytes <= available) return;
  throw InputError(
      "domain.cells",
      fmt::format("the grid needs {:.4g} GB of memory{}, and {:.3g} GB are available", bytes / 1e9,
                  Runtime::ranks() > 1 ? " in each rank" : "", available / 1e9));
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
  together([&] {
    reserve_interpreter_stack();
    // First without the padding, whose count could overflow.
    require_memory(cells * model.scalars() * model.directions() * bytes + tables);
    frame.layout =
        make_layout(model.dimensions, model.scalars(), extent, wraps, problem.kernel.lanes, bytes);
    require_memory(static_cast<double>(frame.layout.size) * bytes + tables);
  });
  return frame;
}

Index site_count(const Sites& sites) {
  return sites.list != nullptr ? sites.last
                               : Index{sites.extent[0]} * sites.extent[1] * sites.extent[2];
}

}  // namespace

Subdomain::Subdomain(Problem& whole)
    : problem(whole),
      partition(partition_of(problem.grid, Runtime::rank(), Runtime::ranks())),
      own(partition.box),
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

Routine Subdomain::compile(const Values& results) const {
  const Values resolved = problem.resolved(results);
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

LoadedJob Subdomain::loaded(const Routine& routine, Sites sites, const Inputs& inputs) const {
  sites.input_stride = site_count(sites);
  Buffer buffer;
  if (!routine.inputs().empty()) {
    const auto count = std::ssize(routine.inputs()) * sites.input_stride;
    buffer = Buffer::written<double>("fluxlb::inputs", count, [&](std::span<double> rows) {
      const auto fill = [&](std::size_t first, std::size_t every, bool of_host_code) {
        for (std::size_t k = first; k < routine.inputs().size(); k += every) {
          const Node& leaf = routine.inputs()[k];
          if ((leaf.op == Op::coefficient) == of_host_code)
            inputs(leaf, rows.subspan(k * sites.input_stride, sites.input_stride));
        }
      };
      fill(0, 1, true);
      const int threads = count < 1 << 16 ? 1 : host_threads();
      on_threads("fluxlb::inputs", threads, [&](int thread) { fill(thread, threads, false); });
    });
  }
  sites.inputs = buffer.data<double>();
  return {{routine.code(), sites, frame}, buffer};
}

LoadedJob Subdomain::job(const Routine& routine, const Box& box, const Inputs& inputs) const {
  Sites sites;
  for (int a = 0; a < 3; ++a) {
    sites.lower[a] = box.lower[a] - own.lower[a];
    sites.extent[a] = box.extent(a);
  }
  return loaded(routine, sites, [&](const Node& leaf, std::span<double> values) {
    if (leaf.op != Op::coefficient) return inputs(leaf, values);
    std::ranges::copy(sampled_(leaf, box, frame.time, settings[setting::step]), values.begin());
  });
}

LoadedJob Subdomain::job(const Routine& routine, const Links& group) const {
  const std::vector<Cell>& cells = group.cells;
  Sites sites;
  sites.list = group.device_cells.data<int>();
  sites.last = std::ssize(cells);
  return loaded(routine, sites, [&](const Node& leaf, std::span<double> values) {
    if (leaf.op == Op::input) {
      std::ranges::copy(group.inputs[leaf.a], values.begin());
      return;
    }
    // Host code is asked for boxes around runs of links, each as large as is not wasteful.
    for (std::size_t first = 0, last = 0; first < cells.size(); first = last) {
      Box box{cells[first], cells[first]};
      for (; last < cells.size(); ++last) {
        Box wider = box;
        for (int a = 0; a < 3; ++a) {
          wider.lower[a] = std::min(box.lower[a], cells[last][a]);
          wider.upper[a] = std::max(box.upper[a], cells[last][a] + 1);
        }
        if (wider.size() > 16 * static_cast<Index>(last - first + 1)) break;
        box = wider;
      }
      const std::vector<double> samples =
          sampled_(leaf, moved(box, own.lower), frame.time, settings[setting::step]);
      for (std::size_t i = first; i < last; ++i) values[i] = samples[box.index(cells[i])];
    }
  });
}

void Subdomain::for_each_job(const Routine& routine,
                             const std::function<void(const Job&)>& visit) const {
  if (!routine.inputs().empty()) {
    for (const Box& piece : pieces(own)) visit(job(routine, piece).job);
    return;
  }
  Job whole = job(routine, own).job;
  whole.sites.as_stored = true;
  visit(whole);
}

std::vector<double> Subdomain::results_of(const Job& job) {
  const Index count = site_count(job.sites);
  if (Buffer::is_on_host()) {
    std::vector<double> results(job.code.result_count * count);
    interpret_into(job, results.data(), count);
    return results;
  }
  const Buffer results("fluxlb::results", job.code.result_count * count * sizeof(double));
  interpret_into(job, results.data<double>(), count);
  return results.download<double>();
}

}  // namespace fluxlb::detail
