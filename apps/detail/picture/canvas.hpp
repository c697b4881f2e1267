// An image to draw rectangles and text on. Rows count from the top.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace fluxlb::detail {

using Rgb = std::array<std::uint8_t, 3>;

class Canvas {
 public:
  static constexpr Rgb ink{30, 30, 30};
  static constexpr int text_height = 14;

  /// White.
  Canvas(int width, int height);

  /// What sticks out is cut off.
  void fill(int left, int top, int width, int height, const Rgb& colour);
  /// Just outside the rectangle.
  void frame(int left, int top, int width, int height);
  /// `anchor` is the share of the text that lies left of `x`.
  void print(int x, int top, std::string text, double anchor = 0);

  std::string png() const;

 private:
  int width_;
  int height_;
  std::vector<Rgb> pixels_;
};

}  // namespace fluxlb::detail
