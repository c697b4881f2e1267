#include <fluxlb/backends/detail/boundary/walls.hpp>

#include <numeric>

#include <fluxlb/backends/detail/boundary/wall_layer.hpp>

namespace fluxlb::detail {
namespace {

/// All that a rule gives for a step, each divided by the unit of its scalar.
Values as_stored(const LinkRule& rule, const std::vector<LayerSlot>& layer,
                 const std::vector<double>& units) {
  Values results;
  for (int i = 0; const Value f : rule.returning) results.push_back(f / units[i++]);
  for (int k = 0; const Value f : rule.layer) results.push_back(f / units[layer[k++].scalar]);
  for (std::size_t k = 0; k < rule.halves.size(); ++k) {
    const int scalar = rule.sliding[k * rule.sliding.size() / rule.halves.size()];
    results.push_back(rule.halves[k] / units[scalar]);
  }
  return results;
}

/// For each row the index of its first link, followed by the number of links.
std::vector<Index> first_links(const Links& links, const Layout& layout) {
  std::vector<Index> first(layout.rows() + 1);
  for (const Cell& cell : links.cells) ++first[Index{cell[2]} * layout.cells[1] + cell[1] + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  return first;
}

}  // namespace

Walls::Walls(const Subdomain& domain, const std::vector<LinkRule>& rules)
    : domain_(domain), seams_(domain, rules) {
  Problem& problem = domain.problem;
  const std::vector<LayerSlot> layer = layer_slots(problem);
  layer_ = Buffer("fluxlb::layer", layer);
  layer_count_ = static_cast<int>(layer.size());
  first_half_ = problem.model.scalars() + layer_count_;

  int rows = 0;
  for (int g = 0; g < std::ssize(rules); ++g) {
    const Links& links = domain.links[g];
    const Routine routine = domain.compile(as_stored(rules[g], layer, domain.scaling.units.fields));
    rows = std::max(rows, routine.size());
    for (const Node& leaf : routine.inputs()) {
      if (leaf.op == Op::coefficient && !problem.sampled(leaf).steady()) samples_in_time_ = true;
    }
    if (links.cells.empty()) continue;
    groups_.push_back({g, &links, rules[g].collided, routine, domain.job(routine, links),
                       first_links(links, domain.frame.layout)});
  }
  for (Buffer& buffer : results_)
    buffer = Buffer("fluxlb::link_results", rows * seams_.columns() * sizeof(double));
}

void Walls::update() {
  if (!samples_in_time_) return;
  for (Group& group : groups_) group.loaded = domain_.job(group.routine, *group.links);
}

double* Walls::results(int parity, int row) const {
  return results_[parity].data<double>() + row * seams_.columns();
}

LinkResults Walls::results_in(const Group& group, const Pass& pass, int parity) const {
  return {domain_.frame.layout,
          domain_.frame.populations,
          pass.parity,
          group.links->device_cells.data<int>(),
          results(parity) + seams_.first_column(group.index),
          seams_.columns(),
          group.first_links[pass.first_row],
          group.first_links[pass.last_row]};
}

Job Walls::job_in(const Group& group, const Pass& pass) {
  Job job = group.loaded.job;
  job.sites.first = group.first_links[pass.first_row];
  job.sites.last = group.first_links[pass.last_row];
  job.sites.collided = group.collided;
  job.frame.parity = pass.parity;
  job.frame.time = pass.time;
  return job;
}

void Walls::prepare(const Pass& pass) const {
  for (const Group& group : groups_) {
    if (group.collided || !group.meets(pass)) continue;
    interpret_into(job_in(group, pass), results(pass.parity) + seams_.first_column(group.index),
                   seams_.columns(), pass.here);
  }
}

// In the groups' order, so that each cell is damped by its first link.
void Walls::finish(const Pass& pass) const {
  const auto* layer = layer_.data<LayerSlot>();
  for (const Group& group : groups_) {
    if (!group.meets(pass)) continue;
    if (group.collided) {
      interpret_into_face(job_in(group, pass), group.links->direction, layer, pass.here);
    } else if (layer_count_ > 0) {
      scatter_layer(results_in(group, pass, pass.parity), layer, layer_count_, pass.here);
    }
  }
}

void Walls::exchange(int parity) const {
  if (!empty()) seams_.between_ranks(results(parity, first_half_));
}

void Walls::send_back(const Pass& pass) const {
  const int last_step = 1 - pass.parity;
  for (const Group& group : groups_) {
    if (group.collided || !group.meets(pass)) continue;
    scatter_returning(results_in(group, pass, last_step),
                      seams_.halves_for(group.index, results(last_step, first_half_)),
                      opposite(group.links->direction), pass.here);
  }
}

}  // namespace fluxlb::detail
