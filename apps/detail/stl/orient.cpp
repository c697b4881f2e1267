#include <fluxlb/apps/detail/stl/orient.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <unordered_map>

#include <fmt/format.h>

#include <fluxlb/apps/detail/support/points.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

/// A triangle's use of an edge: +1 if it walks from the lesser end to the greater, or -1.
struct EdgeUse {
  int edge = 0;
  int way = 0;
};

/// Triangles that are joined by edges which no third one shares, and so must face the same way.
struct Shell {
  std::vector<int> triangles;
  bool closed = true;
  bool decided = true;  // whether the file leaves no doubt which way it faces
  double volume = 0;    // negative if it faces inward
  std::optional<Surface> surface;
};

class Orienter {
 public:
  Orienter(std::vector<Triangle>& triangles, const std::string& path)
      : triangles_(triangles), path_(path), uses_(triangles.size()), seen_(triangles.size()) {
    find_edges();
    for (int t = 0; t < std::ssize(triangles); ++t) {
      if (!seen_[t]) shells_.push_back(shell_around(t));
    }
  }

  /// Where bodies touch, several shells meet at an edge, and must balance each other there.
  void mend_open_shells() {
    for (bool better = true; better;) {
      better = false;
      for (const Shell& shell : shells_) {
        if (shell.closed || !gains_by_flip(shell)) continue;
        for (const int t : shell.triangles) flip(t);
        better = true;
      }
    }
    for (const Edge& edge : edges_) {
      if (edge.balance != 0) refuse("the facets disagree on which side is inside", edge);
    }
  }

  /// A body that lies in no other faces outward. One that does is a cavity, unless the file clearly
  /// has both facing the same way.
  void mend_closed_shells() {
    std::erase_if(shells_, [](const Shell& shell) { return !shell.closed; });
    const bool outward = !shells_.empty() && shells_[0].volume > 0;
    const auto agrees = [&](const Shell& s) { return s.decided && (s.volume > 0) == outward; };
    if (std::ranges::all_of(shells_, agrees)) return;
    std::ranges::sort(shells_, {}, [](const Shell& shell) { return -std::abs(shell.volume); });
    std::vector<bool> faces_out;
    for (Shell& shell : shells_) {
      std::vector<Triangle> own;
      for (const int t : shell.triangles) own.push_back(triangles_[t]);
      shell.surface.emplace(std::move(own));
      int outer = static_cast<int>(faces_out.size()) - 1;
      while (outer >= 0 && !encloses(*shells_[outer].surface, shell)) --outer;
      const bool cavity = outer >= 0 && (!shell.decided || !shells_[outer].decided ||
                                         (shell.volume > 0) != (shells_[outer].volume > 0));
      faces_out.push_back(outer >= 0 ? faces_out[outer] != cavity
                                     : shell.volume > 0 || !lies_in_the_rest(shell));
    }
    for (int s = 0; const Shell& shell : shells_) {
      if (faces_out[s++] == (shell.volume > 0)) continue;
      for (const int t : shell.triangles) flip(t);
    }
  }

 private:
  struct Edge {
    Point end{};
    int count = 0;
    int balance = 0;
    std::array<int, 2> sides{};  // its first two triangles
  };

  [[noreturn]] void refuse(const char* cause, const Edge& edge) const {
    throw InputError(fmt::format("{}: {} at ({:g}, {:g}, {:g})", path_, cause, edge.end[0],
                                 edge.end[1], edge.end[2]));
  }

  void find_edges() {
    std::unordered_map<Point, std::uint64_t, VertexHash> vertices;
    std::unordered_map<std::uint64_t, int> numbers;
    const auto number_of = [&](const Point& vertex) {
      return vertices.try_emplace(vertex, vertices.size()).first->second;
    };
    for (int t = 0; t < std::ssize(triangles_); ++t) {
      for (int k = 0; k < 3; ++k) {
        const std::uint64_t from = number_of(triangles_[t][k]);
        const std::uint64_t to = number_of(triangles_[t][(k + 1) % 3]);
        const auto [entry, fresh] = numbers.try_emplace(
            std::min(from, to) << 32 | std::max(from, to), static_cast<int>(edges_.size()));
        if (fresh) edges_.push_back({triangles_[t][k]});
        uses_[t][k] = {entry->second, from < to ? 1 : -1};
        Edge& edge = edges_[entry->second];
        if (edge.count < 2) edge.sides[edge.count] = t;
        ++edge.count;
        edge.balance += uses_[t][k].way;
      }
    }
    for (const Edge& edge : edges_) {
      if (edge.count % 2 != 0) refuse("the surface is not closed; it has a hole", edge);
    }
  }

  void flip(int t) {
    std::swap(triangles_[t][0], triangles_[t][1]);
    for (EdgeUse& use : uses_[t]) {
      use.way = -use.way;
      edges_[use.edge].balance += 2 * use.way;
    }
  }

  /// It ends up facing the way that most of its triangles did.
  Shell shell_around(int first) {
    Shell shell;
    shell.triangles = {first};
    seen_[first] = true;
    std::size_t flipped = 0;
    for (std::size_t next = 0; next < shell.triangles.size(); ++next) {
      const int t = shell.triangles[next];
      for (const EdgeUse& use : uses_[t]) {
        const Edge& edge = edges_[use.edge];
        const int other = edge.sides[edge.sides[0] == t ? 1 : 0];
        if (edge.count != 2 || seen_[other]) continue;
        seen_[other] = true;
        shell.triangles.push_back(other);
        if (edge.balance == 0) continue;
        flip(other);
        ++flipped;
      }
    }
    const std::size_t count = shell.triangles.size();
    const Point corner = triangles_[first][0];
    for (const int t : shell.triangles) {
      if (2 * flipped > count) flip(t);
      shell.volume += inner(normal_of(triangles_[t]), triangles_[t][0] - corner) / 6;
    }
    shell.decided = 10 * std::min(flipped, count - flipped) < count;
    shell.closed = std::ranges::all_of(rim_of(shell), [](auto use) { return use.second == 0; });
    return shell;
  }

  /// The shell's share of the balance of each edge at which more than two triangles meet.
  std::map<int, int> rim_of(const Shell& shell) const {
    std::map<int, int> rim;
    for (const int t : shell.triangles) {
      for (const EdgeUse& use : uses_[t]) {
        if (edges_[use.edge].count > 2) rim[use.edge] += use.way;
      }
    }
    return rim;
  }

  bool gains_by_flip(const Shell& shell) const {
    int gain = 0;
    for (const auto& [edge, share] : rim_of(shell))
      gain += std::abs(edges_[edge].balance) - std::abs(edges_[edge].balance - 2 * share);
    return gain > 0;
  }

  bool encloses(const Surface& surface, const Shell& shell) const {
    return std::ranges::all_of(shell.triangles, [&](int t) {
      return std::ranges::all_of(triangles_[t], [&](const Point& x) {
        return surface.encloses(surface.cast(x[1], x[2]), x[0]);
      });
    });
  }

  /// A cavity may lie across bodies that overlap or touch.
  bool lies_in_the_rest(const Shell& shell) {
    if (!bodies_) {
      std::vector<bool> inward(triangles_.size());
      for (const Shell& each : shells_) {
        for (const int t : each.triangles) inward[t] = each.volume <= 0;
      }
      std::vector<Triangle> rest;
      for (int t = 0; t < std::ssize(triangles_); ++t) {
        if (!inward[t]) rest.push_back(triangles_[t]);
      }
      if (rest.empty()) return false;
      bodies_.emplace(std::move(rest));
    }
    return encloses(*bodies_, shell);
  }

  std::vector<Triangle>& triangles_;
  const std::string& path_;
  std::vector<std::array<EdgeUse, 3>> uses_;
  std::vector<bool> seen_;
  std::vector<Edge> edges_;
  std::vector<Shell> shells_;
  std::optional<Surface> bodies_;  // all but the shells that face inward
};

}  // namespace

void orient(std::vector<Triangle>& triangles, const std::string& path) {
  Orienter orienter(triangles, path);
  orienter.mend_open_shells();
  orienter.mend_closed_shells();
}

}  // namespace fluxlb::detail
