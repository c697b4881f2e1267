#include <fluxlb/apps/detail/voxels/read_png.hpp>

#include <fmt/format.h>

// NOLINTBEGIN(*-macro-usage): stb is set up by macros.
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_PNG
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
// NOLINTEND(*-macro-usage)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb_image.h>
#pragma GCC diagnostic pop

#include <memory>

#include <fluxlb/apps/detail/io/read_file.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {

GreyImage read_png(const std::string& path) {
  constexpr std::size_t max_mebibytes = 512;
  const std::string file = read_file(path, max_mebibytes);
  const auto* bytes = reinterpret_cast<const stbi_uc*>(file.data());
  const auto size = static_cast<int>(file.size());
  GreyImage image;
  int channels = 0;
  const std::unique_ptr<stbi_us, void (*)(void*)> pixels(
      stbi_load_16_from_memory(bytes, size, &image.width, &image.height, &channels, 1),
      stbi_image_free);
  if (!pixels)
    throw InputError(fmt::format("{} is damaged or no PNG file ({})", path, stbi_failure_reason()));
  image.levels.assign(pixels.get(), pixels.get() + std::int64_t{image.width} * image.height);
  if (stbi_is_16_bit_from_memory(bytes, size) != 0) return image;
  for (std::uint16_t& level : image.levels) level >>= 8;
  return image;
}

}  // namespace fluxlb::detail
