#include <fluxlb/apps/detail/picture/canvas.hpp>

// Static, so that a user's program may hold a copy of its own.
#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_WRITE_NO_STDIO
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb_easy_font.h>
#include <stb_image_write.h>
#pragma GCC diagnostic pop

#include <algorithm>
#include <span>

#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {

Canvas::Canvas(int width, int height)
    : width_(width),
      height_(height),
      pixels_(static_cast<std::size_t>(width) * height, Rgb{255, 255, 255}) {}

void Canvas::fill(int left, int top, int width, int height, const Rgb& colour) {
  for (int y = std::max(top, 0); y < std::min(top + height, height_); ++y) {
    for (int x = std::max(left, 0); x < std::min(left + width, width_); ++x) {
      pixels_[y * width_ + x] = colour;
    }
  }
}

void Canvas::frame(int left, int top, int width, int height) {
  fill(left - 1, top - 1, width + 2, 1, ink);
  fill(left - 1, top + height, width + 2, 1, ink);
  fill(left - 1, top, 1, height, ink);
  fill(left + width, top, 1, height, ink);
}

void Canvas::print(int x, int top, std::string text, double anchor) {
  struct Vertex {
    float x, y, z;
    std::array<unsigned char, 4> colour;
  };
  using Stroke = std::array<Vertex, 4>;
  constexpr int zoom = 2;
  constexpr std::size_t strokes_per_letter = 16;

  std::ranges::replace_if(
      text, [](char c) { return c < ' ' || c > '~'; }, '?');  // the font has nothing else
  std::vector<Stroke> strokes(strokes_per_letter * text.size());
  const int count = stb_easy_font_print(0, 0, text.data(), nullptr, strokes.data(),
                                        static_cast<int>(strokes.size() * sizeof(Stroke)));
  const int left = x - static_cast<int>(anchor * zoom * stb_easy_font_width(text.data()));
  const auto zoomed = [](float length) { return zoom * static_cast<int>(length); };
  for (const Stroke& s : std::span(strokes).first(count)) {
    fill(left + zoomed(s[0].x), top + zoomed(s[0].y), zoomed(s[2].x - s[0].x),
         zoomed(s[2].y - s[0].y), ink);
  }
}

std::string Canvas::png() const {
  std::string bytes;
  const auto append = [](void* target, void* data, int size) {
    static_cast<std::string*>(target)->append(static_cast<const char*>(data), size);
  };
  if (stbi_write_png_to_func(append, &bytes, width_, height_, 3, pixels_.data(), 0) == 0) {
    throw RunError("out of memory while encoding a picture");
  }
  return bytes;
}

}  // namespace fluxlb::detail
