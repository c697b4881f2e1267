#include <fluxlb/backends/detail/walls.hpp>

namespace fluxlb::detail {

Walls::Walls(const Subdomain& domain, const std::vector<LinkRule>& rules) : domain_(domain) {
  Problem& problem = domain.problem;
  const std::vector<int> layer = layer_scalars(problem.model);
  layer_scalars_ = Buffer("fluxlb::layer_scalars", layer);
  layer_count_ = static_cast<int>(layer.size());

  for (std::size_t g = 0; g < rules.size(); ++g) {
    Values results;
    for (int i = 0; const Value f : rules[g].returning)
      results.push_back(f / domain.scaling.units.fields[i++]);
    for (int k = 0; const Value f : rules[g].layer) {
      results.push_back(f /
                        domain.scaling.units.fields[layer[k++ / (2 * problem.model.dimensions)]]);
    }
    Group group{&domain.links[g], domain.compile(results), {}, {}};
    for (const Node& leaf : group.routine.inputs()) {
      if (leaf.op == Op::coefficient && !problem.sampled(leaf).steady()) samples_in_time_ = true;
    }
    if (group.links->cells.empty()) continue;
    group.loaded = domain.job(group.routine, *group.links);
    group.results =
        Buffer("fluxlb::link_results", results.size() * group.links->cells.size() * sizeof(double));
    groups_.push_back(std::move(group));
  }
}

void Walls::update() {
  if (!samples_in_time_) return;
  for (Group& group : groups_) group.loaded = domain_.job(group.routine, *group.links);
}

std::pair<Index, Index> Walls::links_in(const Group& group, const Pass& pass) const {
  const std::vector<Cell>& cells = group.links->cells;
  const Index rows_in_plane = domain_.own.extent(1);
  const auto first_in = [&](Index row) {
    return std::ranges::lower_bound(
               cells, row, {},
               [&](const Cell& cell) { return cell[2] * rows_in_plane + cell[1]; }) -
           cells.begin();
  };
  return {first_in(pass.first_row), first_in(pass.last_row)};
}

LinkResults Walls::results_in(const Group& group, const Pass& pass) const {
  const auto [first, last] = links_in(group, pass);
  return {domain_.frame.layout,
          domain_.frame.populations,
          pass.parity,
          group.links->device_cells.data<int>(),
          group.results.data<double>(),
          std::ssize(group.links->cells),
          first,
          last};
}

void Walls::prepare(const Pass& pass) const {
  for (const Group& group : groups_) {
    const auto [first, last] = links_in(group, pass);
    if (first == last) continue;
    Job job = group.loaded.job;
    job.sites.first = first;
    job.sites.last = last;
    job.frame.parity = pass.parity;
    job.frame.time = pass.time;
    interpret_into(job, group.results.data<double>(), std::ssize(group.links->cells), pass.here);
  }
}

void Walls::damp(const Pass& pass) const {
  if (layer_count_ == 0) return;
  for (const Group& group : groups_)
    scatter_layer(results_in(group, pass), layer_scalars_.data<int>(), layer_count_, pass.here);
}

void Walls::send_back(const Pass& pass) const {
  for (const Group& group : groups_)
    scatter_returning(results_in(group, pass), opposite(group.links->direction), pass.here);
}

}  // namespace fluxlb::detail
