#include <fluxlb/backends/detail/boundary/walls.hpp>

#include <numeric>
#include <utility>

#include <fluxlb/backends/runtime.hpp>

namespace fluxlb::detail {
namespace {

/// All that a rule gives for a step. What becomes a population is divided by its scalar's unit.
Values as_stored(const LinkRule& rule, const std::vector<double>& units, int edges) {
  Values results;
  for (int i = 0; const Value f : rule.returning) results.push_back(f / units[i++]);
  for (int k = 0; const Value f : rule.halves)
    results.push_back(f / units[rule.sliding[k++ / edges]]);
  for (int k = 0; const Value f : rule.layer) results.push_back(f / units[rule.slots[k++].scalar]);
  results.insert(results.end(), rule.next_mean.begin(), rule.next_mean.end());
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

Walls::Walls(Subdomain& domain, const std::vector<LinkRule>& rules)
    : domain_(domain), seams_(domain, rules) {
  const int edges = edge_count(domain.problem.grid.dimensions);
  int rows = 0;
  for (int g = 0; g < std::ssize(rules); ++g) {
    const Links& links = domain.links[g];
    const LinkRule& rule = rules[g];
    LinkJob job = LinkJob::with_fixed_parts(domain, links,
                                            as_stored(rule, domain.scaling.units.fields, edges));
    rows = std::max(rows, job.routine().size());
    samples_in_time_ = samples_in_time_ || job.samples_in_time();
    if (links.cells.empty()) continue;
    const Buffer slots("fluxlb::layer", rule.slots);
    const LinkTargets targets{links.device_cells.data<int>(),
                              seams_.first_column(g),
                              seams_.first_column(g + 1),
                              links.direction,
                              seams_.halves_for(g),
                              slots.data<LayerSlot>(),
                              static_cast<int>(rule.slots.size()),
                              static_cast<int>(rule.returning.size() + rule.halves.size())};
    groups_.push_back(
        {&links, &rule, std::move(job), first_links(links, domain.frame.layout), slots, targets});
  }
  for (Buffer& buffer : results_)
    buffer = Buffer("fluxlb::link_results", rows * seams_.columns() * sizeof(double));
  if (!Buffer::is_on_host() && !empty()) gather_for_device(domain);
}

void Walls::gather_for_device(Subdomain& domain) {
  std::vector<DeviceRules::Group> all;
  std::vector<LinkTargets> targets;
  for (const Group& group : groups_) {
    all.push_back({group.links, &group.job, {output_of(group, 0), output_of(group, 1)}});
    targets.push_back(group.targets);
    device_finish_.layer = device_finish_.layer || group.targets.layer_size > 0;
  }
  device_finish_.returning = Runtime::ranks() == 1;
  device_rules_.emplace(domain, std::move(all), results_);
  device_targets_ = Buffer("fluxlb::link_targets", targets);
}

Index Walls::steps_in_chunks(Index rows) const {
  const Index all = domain_.frame.layout.rows();
  Index steps = 0;
  for (const Group& group : groups_) {
    for (Index first = 0; first < all; first += rows) {
      const Index links = group.first_links[std::min(first + rows, all)] - group.first_links[first];
      steps += (links + full_batch - 1) / full_batch * group.job.routine().code().size;
    }
  }
  return steps;
}

void Walls::update() const {
  for (std::size_t g = 0; samples_in_time_ && g < groups_.size(); ++g) groups_[g].job.renewed();
}

Job Walls::job_in(const Group& group, const Pass& pass) {
  Job job = group.job.job();
  job.sites.first = group.first_links[pass.first_row];
  job.sites.last = group.first_links[pass.last_row];
  job.sites.collided = group.rule->collided;
  job.frame.parity = pass.parity;
  job.frame.time = pass.time;
  return job;
}

LinkOutput Walls::output_of(const Group& group, int parity) const {
  return {results_[parity].data<double>() + group.targets.first_column, seams_.columns(),
          group.targets.layer_row + group.targets.layer_size, group.links->memory.data<double>(),
          std::ssize(group.links->cells)};
}

LinkResults Walls::results_of(int parity) const {
  return {domain_.frame.layout, domain_.frame.populations, parity, results_[parity].data<double>(),
          seams_.columns()};
}

void Walls::scatter(const Group& group, const Pass& pass, int parity, LinkDuties duties) const {
  const Index first = group.targets.first_column;
  scatter_links(results_of(parity), &group.targets, first + group.first_links[pass.first_row],
                first + group.first_links[pass.last_row], duties, pass.here);
}

void Walls::scatter_all(int parity, LinkDuties duties) const {
  if (!duties.layer && !duties.returning) return;
  scatter_links(results_of(parity), device_targets_.data<LinkTargets>(), 0,
                groups_.back().targets.last_column, duties, false);
}

void Walls::prepare(const Pass& pass) const {
  if (device_rules_) return device_rules_->evaluate(pass.parity, pass.time);
  for (const Group& group : groups_) {
    if (!group.rule->collided && group.meets(pass))
      interpret_links(job_in(group, pass), output_of(group, pass.parity), pass.here);
  }
}

// In the groups' order, so that each cell is damped by its first link.
void Walls::finish(const Pass& pass) const {
  if (device_rules_) return scatter_all(pass.parity, device_finish_);
  for (const Group& group : groups_) {
    if (!group.meets(pass)) continue;
    if (group.rule->collided) {
      interpret_into_face(job_in(group, pass), group.links->direction, group.targets.layer,
                          pass.here);
    } else if (group.targets.layer_size > 0) {
      scatter(group, pass, pass.parity, {.layer = true});
    }
  }
}

void Walls::exchange(int parity) const {
  const Index halves = domain_.problem.model.scalars() * seams_.columns();
  if (!empty()) seams_.between_ranks(results_[parity].data<double>() + halves);
}

void Walls::send_back(const Pass& pass) const {
  const int last_step = 1 - pass.parity;
  if (device_rules_) return scatter_all(last_step, {.returning = !device_finish_.returning});
  for (const Group& group : groups_) {
    if (!group.rule->collided && group.meets(pass))
      scatter(group, pass, last_step, {.returning = true});
  }
}

}  // namespace fluxlb::detail
