#include <fluxlb/backends/detail/subdomain/link_job.hpp>

#include <algorithm>
#include <utility>

#include <fluxlb/backends/detail/interpreter/fusion.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>

namespace fluxlb::detail {
namespace {

/// Finds the largest parts of expressions that differ from link to link, but not from step to step.
class FixedParts {
 public:
  explicit FixedParts(const Values& results) {
    for (const Value x : results) {
      if (!changes(x)) keep(x);
    }
  }

  Values parts;

 private:
  static constexpr int fixed = 1;
  static constexpr int changing = 2;

  bool changes(Value x) {
    if (known_[x.id] != 0) return known_[x.id] == changing;
    const Node node = x.node();
    bool found = node.op == Op::input
                     ? node.a >= Links::input_count
                     : arity(node.op) == 0 && !is_constant(x) && !x.uses(place_kinds);
    for (int k = 0; k < arity(node.op); ++k) found = changes(x.operand(k)) || found;
    for (int k = 0; k < arity(node.op) && found; ++k) {
      if (!changes(x.operand(k))) keep(x.operand(k));
    }
    known_[x.id] = found ? changing : fixed;
    return found;
  }

  void keep(Value x) {
    if (!is_constant(x) && x.node().op != Op::input && kept_[x.id]++ == 0) parts.push_back(x);
  }

  Table known_;
  Table kept_;
};

/// Host code is asked for boxes around runs of links, each as large as is not wasteful.
void sample_at_links(const Subdomain& domain, const Node& leaf, const std::vector<Cell>& cells,
                     double* values) {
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
    const std::vector<double> samples = domain.sample(leaf, moved(box, domain.own.lower));
    for (std::size_t i = first; i < last; ++i) values[i] = samples[box.index(cells[i])];
  }
}

}  // namespace

LinkJob::LinkJob(const Subdomain& domain, const Links& links, Routine routine, Buffer fixed)
    : domain_(&domain), links_(&links), routine_(std::move(routine)), fixed_(std::move(fixed)) {
  const auto count = std::ssize(links.cells);
  if (const auto sampled = std::ranges::count(routine_.inputs(), Op::coefficient, &Node::op))
    samples_ = Buffer("fluxlb::link_samples", sampled * count * sizeof(double));
  std::vector<const double*> rows;
  for (Index sampled = 0; const Node& leaf : routine_.inputs()) {
    if (leaf.op == Op::coefficient) {
      rows.push_back(samples_.data<double>() + sampled++ * count);
      samples_in_time_ = samples_in_time_ || !domain.problem.sampled(leaf).steady();
    } else {
      rows.push_back(leaf.a < first_fixed ? links.row(leaf.a)
                                          : fixed_.data<double>() + (leaf.a - first_fixed) * count);
    }
  }
  rows_ = Buffer("fluxlb::link_rows", rows);
  sites_.list = links.device_cells.data<int>();
  sites_.last = count;
  sites_.input_rows = rows_.data<const double*>();
  take_samples();
}

LinkJob LinkJob::with_fixed_parts(const Subdomain& domain, const Links& links,
                                  const Values& results) {
  const Values resolved = domain.problem.resolved(results);
  const Values parts = FixedParts(resolved).parts;
  const auto count = std::ssize(links.cells);
  const Buffer fixed("fluxlb::fixed_parts", parts.size() * count * sizeof(double));
  interpret_into(LinkJob(domain, links, domain.compile_resolved(parts)).job(), fixed.data<double>(),
                 count);
  Substitution found;
  for (int label = first_fixed; const Value part : parts)
    found.set(part, domain.problem.graph.leaf(Op::input, label++));
  return {domain, links, domain.compile_resolved(found(resolved)), fixed};
}

Job LinkJob::renewed() const {
  if (samples_in_time_) take_samples();
  return job();
}

void LinkJob::take_samples() const {
  samples_.write<double>([&](std::span<double> values) {
    for (std::size_t k = 0; const Node& leaf : routine_.inputs()) {
      if (leaf.op == Op::coefficient)
        sample_at_links(*domain_, leaf, links_->cells, values.data() + k++ * links_->cells.size());
    }
  });
}

}  // namespace fluxlb::detail
