#include <fluxlb/backends/detail/boundary/far_fields.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include <fluxlb/backends/detail/boundary/characteristics.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>
#include <fluxlb/backends/detail/subdomain/link_job.hpp>
#include <fluxlb/backends/detail/time_step/spectrum.hpp>

namespace fluxlb::detail {
namespace {

/// A wave that is slower than this share of the fastest counts as standing still.
constexpr double slow = 0.0317;

/// The entries of both projectors, by rows, for a matrix by rows.
std::vector<double> projectors_of(const std::vector<double>& entries, int n) {
  std::vector<double> result(2 * entries.size());
  if (!std::ranges::all_of(entries, [](double entry) { return std::isfinite(entry); }))
    return result;
  SquareMatrix matrix(n);
  for (int k = 0; k < n * n; ++k) matrix(k / n, k % n) = entries[k];
  const double fastest = largest_modulus(eigenvalues(matrix));
  const double margin = fastest > 0 ? slow * fastest : 1;
  const SquareMatrix entering = projector_below(matrix, -margin);
  const SquareMatrix standing = projector_below(matrix, margin).add(-1, entering);

  // A group without waves must be exactly empty, or round-off would decide whether it enters.
  const auto keep = [&](const SquareMatrix& projector, int first) {
    Complex waves = 0;
    for (int i = 0; i < n; ++i) waves += projector(i, i);
    for (int k = 0; k < n * n && waves.real() > 0.5; ++k)
      result[first + k] = projector(k / n, k % n).real();
  };
  keep(entering, 0);
  keep(standing, n * n);
  return result;
}

std::size_t place_in_memory(const Links& links, int label) {
  return (label - Links::input_count) * links.cells.size();
}

void remember(const Links& links, int label, const std::vector<double>& rows) {
  std::vector<double> memory = links.memory.download<double>();
  std::ranges::copy(rows, memory.data() + place_in_memory(links, label));
  links.memory.upload(memory.data());
}

}  // namespace

FarFields::FarFields(Subdomain& domain, const std::vector<LinkRule>& rules)
    : domain_(domain), rules_(rules) {
  Problem& problem = domain.problem;
  for (int g = 0; g < std::ssize(rules); ++g) {
    if (rules[g].far_state.empty()) continue;
    groups_.push_back(g);
    Links& links = domain.links[g];
    links.memory =
        Buffer("fluxlb::link_memory",
               place_in_memory(links, FarInputs{problem.model.scalars()}.end()) * sizeof(double));
    vary_ = vary_ || !rules[g].next_mean.empty() || problem.varies_in_time(rules[g].far_state) ||
            problem.varies_in_time(values_of(problem.graph, problem.model.flux));
  }
}

void FarFields::assign(Links& links, int label, const Values& values) const {
  remember(links, label, LinkJob(domain_, links, domain_.compile(values)).values());
}

void FarFields::start(const Values& state) {
  const FarInputs inputs{domain_.problem.model.scalars()};
  together([&] {
    for (const int g : groups_) assign(domain_.links[g], inputs.mean(0), state);
  });
  linearise(state);
}

void FarFields::linearise(const Values& state) {
  const FarInputs inputs{domain_.problem.model.scalars()};
  together([&] {
    for (const int g : groups_) {
      const Values far = Substitution().set(Op::state, state)(rules_[g].far_state);
      assign(domain_.links[g], inputs.reference(0), far);
      find_projectors(domain_.links[g]);
    }
  });
}

void FarFields::find_projectors(Links& links) const {
  Problem& problem = domain_.problem;
  const int n = problem.model.scalars();
  const FarInputs inputs{n};
  Substitution at_reference;
  for (int i = 0; i < n; ++i) {
    at_reference.set(problem.graph.leaf(Op::state, i),
                     problem.graph.leaf(Op::input, inputs.reference(i)));
  }
  Values entries;
  for (const Values& row : outward_jacobian(problem, links.direction)) {
    for (const Value entry : row) entries.push_back(at_reference(entry));
  }
  const std::vector<double> rows = LinkJob(domain_, links, domain_.compile(entries)).values();

  std::vector<double> matrix(entries.size());
  std::vector<double> last_matrix;
  std::vector<double> projectors;
  const std::size_t count = links.cells.size();
  std::vector<double> all(2 * rows.size());
  for (std::size_t l = 0; l < count; ++l) {
    for (std::size_t k = 0; k < matrix.size(); ++k) matrix[k] = rows[k * count + l];
    if (std::exchange(last_matrix, matrix) != matrix) projectors = projectors_of(matrix, n);
    for (std::size_t k = 0; k < projectors.size(); ++k) all[k * count + l] = projectors[k];
  }
  remember(links, inputs.projector(0, 0, 0), all);
}

template <class Visit>
std::size_t FarFields::for_each_stored(LinkMemories& memories, const Visit& visit) const {
  const FarInputs inputs{domain_.problem.model.scalars()};
  std::size_t first = 0;
  for (const int g : groups_) {
    Links& links = domain_.links[g];
    const int axis = axis_of(links.direction);
    Box face = domain_.problem.grid.box();
    face.upper[axis] = 1;
    for (int label = inputs.mean(0); label < inputs.projector(0, 0, 0);
         ++label, first += face.size()) {
      for (std::size_t l = 0; l < links.cells.size(); ++l) {
        Cell cell = in_grid(links.cells[l], domain_.own);
        cell[axis] = 0;
        visit(memories[g][place_in_memory(links, label) + l], first + face.index(cell));
      }
    }
  }
  return first;
}

std::vector<double> FarFields::stored() const {
  LinkMemories memories = memories_of(domain_.links);
  std::vector<double> all(
      for_each_stored(memories, [](double /*input*/, std::size_t /*place*/) {}));
  for_each_stored(memories, [&](double input, std::size_t place) { all[place] = input; });
  if (!all.empty()) merge_over_ranks(all);
  return all;
}

bool FarFields::restore(const std::vector<double>& stored, double time) {
  LinkMemories memories = memories_of(domain_.links);
  if (stored.size() != for_each_stored(memories, [](double /*input*/, std::size_t /*place*/) {}))
    return false;
  for_each_stored(memories, [&](double& input, std::size_t place) { input = stored[place]; });
  restore_memories(domain_.links, memories);
  const double now = std::exchange(domain_.frame.time, time);
  together([&] {
    for (const int g : groups_) find_projectors(domain_.links[g]);
  });
  domain_.frame.time = now;
  return true;
}

}  // namespace fluxlb::detail
