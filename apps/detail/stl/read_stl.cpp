#include <fluxlb/apps/detail/stl/read_stl.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstring>
#include <unordered_map>

#include <fluxlb/apps/detail/io/read_file.hpp>
#include <fluxlb/apps/detail/stl/orient.hpp>
#include <fluxlb/backends/errors.hpp>

namespace fluxlb::detail {
namespace {

static_assert(std::endian::native == std::endian::little, "binary STL is little-endian");
constexpr std::size_t header_size = 84;
constexpr std::size_t record_size = 50;

template <class T>
T value_at(std::string_view bytes, std::size_t offset) {
  T value{};
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

std::vector<Triangle> parse_binary(std::string_view bytes, const std::string& path) {
  if (bytes.size() < header_size) throw InputError(path + " is too short for an STL file");
  const std::size_t count = value_at<std::uint32_t>(bytes, header_size - 4);
  if ((bytes.size() - header_size) / record_size != count) {
    throw InputError(
        fmt::format("{} is damaged or no STL file: it announces {} triangles and has "
                    "room for {}",
                    path, count, (bytes.size() - header_size) / record_size));
  }
  std::vector<Triangle> triangles(count);
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t j = 0; j < 9; ++j) {
      const auto number = value_at<float>(bytes, header_size + k * record_size + 12 + 4 * j);
      if (!std::isfinite(number)) {
        throw InputError(fmt::format("{}: triangle {} has a vertex at {}", path, k + 1, number));
      }
      triangles[k][j / 3][j % 3] = number;
    }
  }
  return triangles;
}

/// The words of an ASCII file, in lower case.
class Words {
 public:
  Words(std::string text, std::string path) : text_(std::move(text)), path_(std::move(path)) {
    for (char& c : text_) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }

  /// Empty at the end.
  std::string_view next() {
    const std::size_t start = std::min(text_.find_first_not_of(" \t\n", end_), text_.size());
    end_ = std::min(text_.find_first_of(" \t\n", start), text_.size());
    return std::string_view(text_).substr(start, end_ - start);
  }
  void skip_line() { end_ = std::min(text_.find('\n', end_), text_.size()); }
  void expect(std::string_view word) {
    if (const std::string_view found = next(); found != word) fail(word, found);
  }
  double number() {
    const std::string_view word = next();
    const char* const last = word.data() + word.size();
    double value = 0;
    const auto [stop, error] = std::from_chars(word.data() + word.starts_with('+'), last, value);
    if (error != std::errc{} || stop != last || !std::isfinite(value)) fail("a number", word);
    return value;
  }
  [[noreturn]] void fail(std::string_view expected, std::string_view found) const {
    const auto line = 1 + std::ranges::count(std::string_view(text_).substr(0, end_), '\n');
    throw InputError(fmt::format(
        "{}:{}: expected {}, but found {}", path_, line, expected,
        found.empty() ? "the end of the file" : fmt::format("'{}'", found.substr(0, 32))));
  }

 private:
  std::string text_;
  std::string path_;
  std::size_t end_ = 0;
};

Triangle parse_facet(Words& words) {
  words.expect("normal");
  for (int a = 0; a < 3; ++a) words.next();  // often zero or NaN, and not needed
  words.expect("outer");
  words.expect("loop");
  Triangle triangle{};
  for (Point& vertex : triangle) {
    words.expect("vertex");
    for (double& coordinate : vertex) coordinate = words.number();
  }
  words.expect("endloop");
  words.expect("endfacet");
  return triangle;
}

std::vector<Triangle> parse(std::string_view bytes, const std::string& path) {
  // A binary header may start with "solid" too, so the size decides first.
  const bool sized =
      bytes.size() >= header_size &&
      (bytes.size() - header_size) / record_size == value_at<std::uint32_t>(bytes, header_size - 4);
  std::string text = sized ? "" : decode_text(bytes);
  if (text.find('\0') != std::string::npos) text.clear();
  Words words(std::move(text), path);
  if (!words.next().starts_with("solid")) return parse_binary(bytes, path);

  std::vector<Triangle> triangles;
  while (true) {
    words.skip_line();
    std::string_view word = words.next();
    for (; word == "facet"; word = words.next()) triangles.push_back(parse_facet(words));
    if (!word.starts_with("end")) words.fail("facet or endsolid", word);
    words.skip_line();
    word = words.next();
    if (word.empty()) return triangles;
    if (!word.starts_with("solid")) words.fail("solid", word);
  }
}

/// Makes vertices equal that differ by round-off, and drops the triangles that this collapses.
void weld(std::vector<Triangle>& triangles) {
  double extent = 0;
  for (const Triangle& triangle : triangles) {
    for (const Point& vertex : triangle) {
      for (int a = 0; a < 3; ++a)
        extent = std::max(extent, std::abs(vertex[a] - triangles[0][0][a]));
    }
  }
  const double bin = 1e-7 * extent;
  std::unordered_map<Point, Point, VertexHash> first_in_bin;
  for (Triangle& triangle : triangles) {
    for (Point& v : triangle) {
      const Point key{std::round(v[0] / bin), std::round(v[1] / bin), std::round(v[2] / bin)};
      if (bin > 0) v = first_in_bin.try_emplace(key, v).first->second;
    }
  }
  std::erase_if(triangles,
                [](const Triangle& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; });
}

}  // namespace

Surface read_stl(const std::string& path) {
  std::vector<Triangle> triangles = parse(read_file(path, max_stl_mebibytes), path);
  weld(triangles);
  if (triangles.empty()) throw InputError(path + " has no triangles");
  orient(triangles, path);
  return Surface(std::move(triangles));
}

}  // namespace fluxlb::detail
