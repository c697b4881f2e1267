#include <cmath>
#include <numbers>
#include <random>

#include <fluxlb/apps/detail/support/host_formula.hpp>
#include <fluxlb/backends/detail/problem/parse_formula.hpp>

#include "scratch.hpp"

namespace {

double value(const std::string& text, double x = 0, double y = 0) {
  return fluxlb::detail::HostFormula(text, {{"mu", 0.25}}, {"x", "y"}, "key")(std::array{x, y});
}

TEST(Formula, AgreesWithTheStandardLibrary) {
  using Function = double (*)(double, double);
  const std::vector<std::pair<std::string, Function>> functions{
      {"sin(x) + cos(y)", [](double x, double y) { return std::sin(x) + std::cos(y); }},
      {"tan(x) - atan(y)", [](double x, double y) { return std::tan(x) - std::atan(y); }},
      {"asin(x) * acos(y)", [](double x, double y) { return std::asin(x) * std::acos(y); }},
      {"atan2(y, x)", [](double x, double y) { return std::atan2(y, x); }},
      {"1e9 * sinh(1e-9 * x)", [](double x, double) { return x; }},
      {"sinh(x) / cosh(y)", [](double x, double y) { return std::sinh(x) / std::cosh(y); }},
      {"tanh(x) * exp(y)", [](double x, double y) { return std::tanh(x) * std::exp(y); }},
      {"log(2 + x) + log10(2 + y)",
       [](double x, double y) { return std::log(2 + x) + std::log10(2 + y); }},
      {"sqrt(abs(x)) * sign(y)",
       [](double x, double y) { return std::copysign(std::sqrt(std::abs(x)), y); }},
      {"floor(9 * x) + ceil(9 * y)",
       [](double x, double y) { return std::floor(9 * x) + std::ceil(9 * y); }},
      {"min(x, y, 0.3) - max(x, y)",
       [](double x, double y) {
         return std::min({x, y, 0.3}) - std::max(x, y);
       }},
      {"pow(2 + x, y) + x^3", [](double x, double y) { return std::pow(2 + x, y) + x * x * x; }},
      {"x < 0 ? y : y > 0 ? x : 2", [](double x, double y) { return x < 0   ? y
                                                                    : y > 0 ? x
                                                                            : 2; }},
      {"where(x > 0 && y > 0 || x < -0.5, 3, mu)",
       [](double x, double y) { return (x > 0 && y > 0) || x < -0.5 ? 3 : 0.25; }},
  };
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (const auto& [text, function] : functions) {
    for (int k = 0; k < 20; ++k) {
      const double x = uniform(random);
      const double y = uniform(random);
      EXPECT_NEAR(value(text, x, y), function(x, y), 1e-14) << text << " at " << x << ", " << y;
    }
  }
}

TEST(Formula, HasTheUsualPrecedenceAndEdges) {
  EXPECT_EQ(value("-x^2", 3), -9);
  EXPECT_EQ(value("2^3^2"), 512);
  EXPECT_EQ(value("2 ** -x", 1), 0.5);
  EXPECT_EQ(value("1 / 2 * 4 - 1 - 1"), 0);
  EXPECT_EQ(value("abs (x)\n + +1", -2), 3);
  EXPECT_EQ(value("(x <= 1) + 2 * (x >= 1) + 4 * (x == 1) + 8 * (x != 1) + 16 * (x < 1)", 1), 7);
  EXPECT_EQ(value("x > 0 ? log(x) : 7", -1), 7);
  EXPECT_EQ(value("atan2(y, x)", 0, 0), 0);
  EXPECT_EQ(value("atan2(y, x)", 0, -2), -std::numbers::pi / 2);
  EXPECT_EQ(value("atan2(y, x)", -2, 0), std::numbers::pi);
}

TEST(Formula, NamesItsMistakes) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"1 + sinn(x)",
       "key: in \"1 + sinn(x)\", at character 5: unknown name 'sinn'; did you mean 'sin'?"},
      {"nu * x", "did you mean 'mu'?"},
      {"2x", "at character 2: unexpected 'x'"},
      {"(x", "a ')' is missing"},
      {"x +", "ends too soon"},
      {"0,5", "the decimal mark is a point"},
      {"x = 1e300", "write '=='"},
      {"sin(x, y)", "sin takes 1 argument, not 2"},
      {"\xE2\x88\x92x", "not ASCII"},
      {" ", "empty"},
  };
  for (const auto& mistake : mistakes) {
    EXPECT_THAT([&] { value(mistake.first); }, refused_with(mistake.second));
  }
}

TEST(Formula, KeepsToItsLimits) {
  const auto nested = [](int depth) {
    return std::string(depth, '(') + "x" + std::string(depth, ')');
  };
  EXPECT_EQ(value(nested(fluxlb::detail::max_formula_nesting), 2), 2);
  EXPECT_THAT([&] { value(nested(65)); }, refused_with("more than 64 deep"));

  std::string sum = "+x";
  while (std::ssize(sum) < fluxlb::detail::max_formula_length) sum += "+x";
  EXPECT_EQ(value(sum, 1), 2048);
  EXPECT_THAT([&] { value(sum + " "); }, refused_with("may have 4096 characters"));
}

}  // namespace
