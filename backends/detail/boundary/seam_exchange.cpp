#include <fluxlb/backends/detail/boundary/seam_exchange.hpp>
#include <fluxlb/backends/detail/storage/measures.hpp>
#include <fluxlb/backends/detail/storage/patch.hpp>

namespace fluxlb::detail {

SeamExchange::SeamExchange(const Subdomain& domain, const std::vector<LinkRule>& rules)
    : edges_(edge_count(domain.problem.grid.dimensions)) {
  for (const Links& links : domain.links)
    first_columns_.push_back(first_columns_.back() + std::ssize(links.cells));
  const auto is_used = [&](const Seam& seam) { return !rules[seam.own.group].sliding.empty(); };
  remote_count_ = std::ranges::count_if(
      domain.seams, [&](const Seam& seam) { return is_used(seam) && seam.rank >= 0; });
  const auto place_of = [&](const Edge& edge) {
    return edge.edge * columns() + first_column(edge.group) + edge.link;
  };

  // An edge that is on no seam takes back what it gives.
  std::vector<std::vector<Index>> others(rules.size());
  for (int g = 0; g < std::ssize(rules); ++g) {
    scalars_ = std::max(scalars_, static_cast<int>(rules[g].sliding.size()));
    for (int l = 0; l < std::ssize(domain.links[g].cells) && !rules[g].sliding.empty(); ++l) {
      for (int e = 0; e < edges_; ++e) others[g].push_back(place_of({g, l, e}));
    }
  }

  std::vector<Index> leaving;
  std::vector<Index> arriving;
  Index next_column = first_columns_.back();
  for (const Seam& seam : domain.seams) {
    if (!is_used(seam)) continue;
    Index& other = others[seam.own.group][seam.own.link * edges_ + seam.own.edge];
    other = seam.rank < 0 ? place_of(seam.other) : next_column++;
    if (seam.rank < 0) continue;
    if (peers_.empty() || peers_.back().rank != seam.rank) peers_.push_back({seam.rank, 0});
    peers_.back().count += scalars_;
    for (int s = 0; s < scalars_; ++s) {
      leaving.push_back(s * edges_ * columns() + place_of(seam.own));
      arriving.push_back(s * edges_ * columns() + other);
    }
  }

  for (std::size_t g = 0; const LinkRule& rule : rules) {
    const Grid& grid = domain.problem.grid;
    const Links& links = domain.links[g];
    std::vector<double> areas;
    for (std::size_t l = 0; l < links.cells.size() && !has_equal_faces(grid); ++l)
      areas.push_back(face_area(grid, in_grid(links.cells[l], domain.own), links.direction));
    groups_.push_back({static_cast<int>(rule.sliding.size()),
                       Buffer("fluxlb::sliding_scalars", rule.sliding),
                       Buffer("fluxlb::seams", others[g++]),
                       areas.empty() ? Buffer() : Buffer("fluxlb::link_areas", areas)});
  }
  leaving_ = Buffer("fluxlb::leaving_seams", leaving);
  arriving_ = Buffer("fluxlb::arriving_seams", arriving);
  parcel_ = Buffer("fluxlb::seam_parcel", leaving.size() * sizeof(double));
}

SeamHalves SeamExchange::halves_for(int group) const {
  const Group& own = groups_[group];
  return {own.scalars.data<int>(), own.count, edges_, own.others.data<Index>(),
          own.areas.data<double>()};
}

void SeamExchange::between_ranks(double* table) const {
  if (peers_.empty()) return;
  const Index count = remote_count_ * scalars_;
  gather_numbers(table, leaving_.data<Index>(), count, parcel_.data<double>());
  parcel_.upload(swap_with(peers_, parcel_.download<double>()).data());
  scatter_numbers(parcel_.data<double>(), arriving_.data<Index>(), count, table);
}

}  // namespace fluxlb::detail
