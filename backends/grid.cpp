#include <fluxlb/backends/grid.hpp>

namespace fluxlb {

Box intersection(const Box& left, const Box& right) {
  Box both;
  for (int a = 0; a < 3; ++a) {
    both.lower[a] = std::max(left.lower[a], right.lower[a]);
    both.upper[a] = std::min(left.upper[a], right.upper[a]);
  }
  return both;
}

std::vector<Box> pieces(const Box& box, std::int64_t cells) {
  if (box.size() == 0) return {};
  Cell shape{};
  std::int64_t room = std::max<std::int64_t>(cells, 1);
  for (int a = 0; a < 3; ++a) {
    shape[a] = static_cast<int>(std::clamp<std::int64_t>(room, 1, box.extent(a)));
    room /= box.extent(a);
  }
  return detail::tiles(box, shape);
}

std::vector<Box> detail::tiles(const Box& box, const Cell& shape) {
  std::vector<Box> result;
  for (int z = box.lower[2]; z < box.upper[2]; z += shape[2]) {
    for (int y = box.lower[1]; y < box.upper[1]; y += shape[1]) {
      for (int x = box.lower[0]; x < box.upper[0]; x += shape[0]) {
        result.push_back(
            intersection(box, {{x, y, z}, {x + shape[0], y + shape[1], z + shape[2]}}));
      }
    }
  }
  return result;
}

}  // namespace fluxlb
