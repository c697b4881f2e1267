#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include <fluxlb/apps/shapes.hpp>

#include "scratch.hpp"

namespace {

using namespace fluxlb;
using Triangles = std::vector<std::array<Point, 3>>;

Triangles cuboid(const Point& lower, const Point& upper) {
  Triangles triangles;
  for (int a = 0; a < 3; ++a) {
    for (const bool high : {false, true}) {
      const auto corner = [&](bool u, bool v) {
        if (!high) std::swap(u, v);
        Point point = high ? upper : lower;
        point[(a + 1) % 3] = (u ? upper : lower)[(a + 1) % 3];
        point[(a + 2) % 3] = (v ? upper : lower)[(a + 2) % 3];
        return point;
      };
      triangles.push_back({corner(false, false), corner(true, false), corner(true, true)});
      triangles.push_back({corner(false, false), corner(true, true), corner(false, true)});
    }
  }
  return triangles;
}

/// As a script would write it: the seam and the poles close only up to round-off.
Triangles globe(int parts) {
  const auto at = [parts](int i, int j) {
    const double polar = M_PI * i / parts;
    const double azimuth = M_PI * j / parts;
    return Point{std::cos(polar), std::sin(polar) * std::cos(azimuth),
                 std::sin(polar) * std::sin(azimuth)};
  };
  Triangles triangles;
  for (int i = 0; i < parts; ++i) {
    for (int j = 0; j < 2 * parts; ++j) {
      triangles.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1)});
      triangles.push_back({at(i, j), at(i + 1, j + 1), at(i, j + 1)});
    }
  }
  return triangles;
}

std::string ascii(const Triangles& triangles) {
  std::string text = "solid a body\n";
  for (const auto& triangle : triangles) {
    text += " facet normal 0 0 0\n  outer loop\n";
    for (const Point& vertex : triangle)
      text += fmt::format("   vertex {:+}\n", fmt::join(vertex, " "));
    text += "  endloop\n endfacet\n";
  }
  return text + "endsolid a body\n";
}

std::string binary(const Triangles& triangles) {
  std::string bytes = "solid, says this binary header";
  bytes.resize(80, ' ');
  const auto add = [&bytes](auto value) {
    bytes.append(reinterpret_cast<char*>(&value), sizeof value);
  };
  add(static_cast<std::uint32_t>(triangles.size()));
  for (const auto& triangle : triangles) {
    add(std::array<float, 3>{});
    for (const Point& vertex : triangle) {
      for (const double coordinate : vertex) add(static_cast<float>(coordinate));
    }
    add(std::uint16_t{});
  }
  return bytes;
}

/// On a lattice whose rays run through edges and vertices, and along faces.
void expect_same(const Shape& found, const Shape& expected, double tolerance) {
  const Box lattice{{-6, -6, -6}, {7, 7, 7}};
  for (std::int64_t k = 0; k < lattice.size(); ++k) {
    const Cell cell = lattice.cell(k);
    const Point x{0.25 * cell[0], 0.25 * cell[1], 0.25 * cell[2]};
    ASSERT_NEAR(found(x), expected(x), tolerance) << fmt::format("at {}", fmt::join(x, ", "));
  }
}

TEST(Shapes, GiveExactDistances) {
  EXPECT_DOUBLE_EQ(shapes::box({0, 0}, {2, 1})({0.5, 0.75, 9}), -0.25);
  EXPECT_DOUBLE_EQ(shapes::box({2, 0}, {0, 1})({5, 5, 0}), 5);
  EXPECT_DOUBLE_EQ(shapes::sphere({1, 1, 1}, 2)({1, 4, 5}), 3);
  EXPECT_DOUBLE_EQ(shapes::cylinder({1, 0, 0}, {0, 7, 0}, 2)({4, 99, 4}), 3);
  EXPECT_DOUBLE_EQ(shapes::cylinder({0, 0, 0}, {1, 0, 0}, 2, 4)({5, 6, 0}), 5);
  EXPECT_DOUBLE_EQ(shapes::inverted(shapes::sphere({}, 2))({}), 2);
  expect_same(
      shapes::placed(shapes::formula("sqrt(x^2 + y^2 + z^2) - R", {{"R", 2}}), 0.5, {1, 0, 0}),
      shapes::sphere({1, 0, 0}, 1), 1e-15);
}

TEST(Shapes, RefuseWhatIsNoShape) {
  EXPECT_THAT([] { shapes::sphere({}, 0); }, refused_with("radius must be positive"));
  EXPECT_THAT([] { shapes::cylinder({}, {}, 1); }, refused_with("axis"));
  EXPECT_THAT([] { shapes::box({0, 1}, {1, 1}); }, refused_with("extent"));
  EXPECT_THAT([] { shapes::formula("sqrt(x)")({-1, 0, 0}); }, refused_with("NaN at (-1, 0, 0)"));
}

TEST(Shapes, BlendAndMove) {
  const Formula blend =
      shapes::blend(shapes::box({-9}, {0}), 2, 6, 0.5, [](double t) { return Point{t}; });
  EXPECT_FALSE(blend.steady());
  const Grid grid{.dimensions = 1, .spacing = 1, .cells = {20, 1, 1}};
  std::vector<double> values(20);
  blend.sampler()(grid, grid.box(), 3, values);
  for (int i = 0; i < 20; ++i)
    EXPECT_NEAR(values[i], 4 + 2 * std::tanh((i + 0.5 - 3) / 0.5), 1e-14);
}

TEST(Stl, EqualsTheBoxHoweverItIsSaved) {
  const Scratch scratch;
  Triangles triangles = cuboid({-1, -0.5, -0.75}, {0.5, 1, 0.75});
  const Shape box = shapes::box({-1, -0.5, -0.75}, {0.5, 1, 0.75});
  std::string windows = "\xFF\xFE";
  for (const char c : ascii(triangles)) {
    if (c == '\n') windows += std::string{'\r', '\0'};
    windows += std::string{static_cast<char>(std::toupper(c)), '\0'};
  }
  for (const std::string& bytes : {ascii(triangles), binary(triangles), windows}) {
    expect_same(shapes::stl(scratch.write("box.stl", bytes)), box, 1e-15);
  }
  std::swap(triangles[0][0], triangles[0][1]);
  expect_same(shapes::stl(scratch.write("flipped.stl", ascii(triangles))), box, 1e-15);
}

TEST(Stl, ApproachesTheSphere) {
  const Scratch scratch;
  const std::string path = scratch.write("globe.stl", ascii(globe(32)));
  const Shape sphere = shapes::sphere({}, 1);
  const double sag = 1 - std::cos(M_PI / 32 / std::sqrt(2.0));
  expect_same(shapes::stl(path), sphere, sag);
  expect_same(
      shapes::stl(path, 0.1), [&](const Point& x) { return std::clamp(sphere(x), -0.1, 0.1); },
      sag);
}

TEST(Stl, JoinsBodiesThatOverlap) {
  const Scratch scratch;
  const Shape both = shapes::stl(scratch.write(
      "two.stl", ascii(cuboid({0, 0, 0}, {2, 2, 2})) + ascii(cuboid({1, 1, 1}, {3, 3, 3}))));
  for (const double x : {0.5, 1.5, 2.5}) EXPECT_LT(both({x, x, x}), 0);
  EXPECT_GT(both({2.5, 0.5, 0.5}), 0);
}

TEST(Stl, MendsFacetsAndBodiesThatFaceTheWrongWay) {
  const Scratch scratch;
  const auto flip = [](auto& triangle) { std::swap(triangle[0], triangle[1]); };
  const auto inside_out = [&](Triangles triangles) {
    std::ranges::for_each(triangles, flip);
    return triangles;
  };
  const auto signs = [&](const Triangles& first, const Triangles& second) {
    const Shape shape = shapes::stl(scratch.write("two.stl", ascii(first) + ascii(second)));
    std::string found;
    for (const double x : {0.5, 1.5, 2.5, 3.5}) found += shape({x, 1.4, 1.3}) < 0 ? '#' : '.';
    return found;
  };
  const Triangles body = cuboid({0, 0, 0}, {2, 2, 2});
  const Triangles overlapping = cuboid({1, 1, 1}, {3, 3, 3});
  const Triangles touching = cuboid({2, 0, 0}, {3, 2, 2});
  const Triangles inner = cuboid({1, 1, 1}, {1.75, 1.75, 1.75});
  for (std::size_t k = 0; k < body.size(); ++k) {
    Triangles damaged = body;
    flip(damaged[k]);
    EXPECT_EQ(signs(damaged, overlapping), "###.") << k;
    EXPECT_EQ(signs(damaged, touching), "###.") << k;
    EXPECT_EQ(signs(damaged, inner), "##..") << k;
    EXPECT_EQ(signs(damaged, inside_out(inner)), "#...") << k;
  }
  EXPECT_EQ(signs(body, inside_out(overlapping)), "###.");
  EXPECT_EQ(signs(inside_out(body), inner), "#...");
  Triangles careless = inner;
  for (const int k : {0, 3, 4, 7, 9}) flip(careless[k]);
  EXPECT_EQ(signs(body, careless), "#...");
}

TEST(Stl, RefusesDamage) {
  const Scratch scratch;
  const Triangles whole = cuboid({0, 0, 0}, {1, 1, 1});
  Triangles broken = whole;
  broken[3][1][2] = NAN;
  const std::vector<std::pair<std::string, std::string>> files{
      {"", "too short"},
      {binary(whole).substr(0, 400), "announces 12 triangles and has room for 6"},
      {binary(broken), "triangle 4"},
      {ascii(broken), "bad.stl:26: expected a number"},
      {ascii(whole).substr(0, ascii(whole).rfind("endsolid")), "the end of the file"},
      {ascii({whole.begin() + 1, whole.end()}), "not closed"},
      {ascii({}), "no triangles"},
  };
  for (const auto& file : files) {
    EXPECT_THAT([&] { shapes::stl(scratch.write("bad.stl", file.first)); },
                refused_with(file.second));
  }
  std::filesystem::resize_file(scratch / "bad.stl", (512 << 20) + 1);
  EXPECT_THAT([&] { shapes::stl(scratch / "bad.stl"); }, refused_with("limit of 512 MiB"));
}

}  // namespace
