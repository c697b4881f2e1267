#include <fluxlb/backends/detail/boundary/walls.hpp>

#include <numeric>

#include <fluxlb/backends/detail/boundary/characteristics.hpp>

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

/// Which of a routine's inputs is each scalar's mean.
std::vector<Index> mean_inputs(const Routine& routine, int scalars) {
  std::vector<Index> rows;
  for (int i = 0; i < scalars; ++i) {
    const auto is_mean = [&](const Node& leaf) {
      return leaf.op == Op::input && leaf.a == FarInputs{scalars}.mean(i);
    };
    rows.push_back(std::ranges::find_if(routine.inputs(), is_mean) - routine.inputs().begin());
  }
  return rows;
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
  Problem& problem = domain.problem;
  const int n = problem.model.scalars();
  const int edges = edge_count(problem.grid.dimensions);
  int rows = 0;
  for (int g = 0; g < std::ssize(rules); ++g) {
    Links& links = domain.links[g];
    const LinkRule& rule = rules[g];
    const Routine routine = domain.compile(as_stored(rule, domain.scaling.units.fields, edges));
    rows = std::max(rows, routine.size());
    for (const Node& leaf : routine.inputs()) {
      if (leaf.op == Op::coefficient && !problem.sampled(leaf).steady()) samples_in_time_ = true;
    }
    if (links.cells.empty()) continue;
    groups_.push_back({g, &links, &rule, routine, domain.job(routine, links),
                       first_links(links, domain.frame.layout), Buffer("fluxlb::layer", rule.slots),
                       rule.next_mean.empty() ? std::vector<Index>() : mean_inputs(routine, n)});
  }
  for (Buffer& buffer : results_)
    buffer = Buffer("fluxlb::link_results", rows * seams_.columns() * sizeof(double));
}

Index Walls::steps_in_chunks(Index rows) const {
  const Index all = domain_.frame.layout.rows();
  Index steps = 0;
  for (const Group& group : groups_) {
    for (Index first = 0; first < all; first += rows) {
      const Index links = group.first_links[std::min(first + rows, all)] - group.first_links[first];
      steps += (links + full_batch - 1) / full_batch * group.routine.code().size;
    }
  }
  return steps;
}

void Walls::update() {
  if (!samples_in_time_) return;
  store_means();
  for (Group& group : groups_) group.loaded = domain_.job(group.routine, *group.links);
}

void Walls::store_means() {
  for (const Group& group : groups_) {
    if (group.mean_inputs.empty()) continue;
    const std::vector<double> rows = group.loaded.inputs.download<double>();
    const FarInputs inputs{domain_.problem.model.scalars()};
    const auto count = std::ssize(group.links->cells);
    for (int i = 0; const Index row : group.mean_inputs)
      std::copy_n(rows.begin() + row * count, count, group.links->inputs[inputs.mean(i++)].begin());
  }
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
  job.sites.collided = group.rule->collided;
  job.frame.parity = pass.parity;
  job.frame.time = pass.time;
  return job;
}

void Walls::prepare(const Pass& pass) const {
  for (const Group& group : groups_) {
    if (group.rule->collided || !group.meets(pass)) continue;
    interpret_into(job_in(group, pass), results(pass.parity) + seams_.first_column(group.index),
                   seams_.columns(), pass.here);
    const Index first = group.first_links[pass.first_row];
    const Index count = group.first_links[pass.last_row] - first;
    int result = group.routine.size() - static_cast<int>(group.mean_inputs.size());
    for (const Index row : group.mean_inputs) {
      copy_numbers(
          results(pass.parity, result++) + seams_.first_column(group.index) + first, count,
          group.loaded.inputs.data<double>() + row * std::ssize(group.links->cells) + first,
          pass.here);
    }
  }
}

// In the groups' order, so that each cell is damped by its first link.
void Walls::finish(const Pass& pass) const {
  for (const Group& group : groups_) {
    if (!group.meets(pass)) continue;
    const auto* slots = group.slots.data<LayerSlot>();
    if (group.rule->collided) {
      interpret_into_face(job_in(group, pass), group.links->direction, slots, pass.here);
    } else if (!group.rule->slots.empty()) {
      LinkResults layer = results_in(group, pass, pass.parity);
      layer.results +=
          (std::ssize(group.rule->returning) + std::ssize(group.rule->halves)) * layer.stride;
      scatter_layer(layer, slots, static_cast<int>(group.rule->slots.size()), pass.here);
    }
  }
}

void Walls::exchange(int parity) const {
  if (!empty()) seams_.between_ranks(results(parity, domain_.problem.model.scalars()));
}

void Walls::send_back(const Pass& pass) const {
  const int last_step = 1 - pass.parity;
  for (const Group& group : groups_) {
    if (group.rule->collided || !group.meets(pass)) continue;
    scatter_returning(
        results_in(group, pass, last_step),
        seams_.halves_for(group.index, results(last_step, domain_.problem.model.scalars())),
        opposite(group.links->direction), pass.here);
  }
}

}  // namespace fluxlb::detail
