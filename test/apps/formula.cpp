#include <cmath>
#include <numbers>
#include <random>

#include <fluxlb/apps/detail/support/host_formula.hpp>
#include <fluxlb/backends/detail/formula/parse_formula.hpp>
#include <fluxlb/backends/detail/formula/unknown_name.hpp>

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
      {"erf(3 * x)", [](double x, double) { return std::erf(3 * x); }},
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

TEST(Formula, ReadsChainsAsMathematicsDoes) {
  for (const double x : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    EXPECT_EQ(value("0.25 < x < 0.75", x), x == 0.5);
    EXPECT_EQ(value("1 > 0.75 >= x > 0.25 ? 3 : 2", x), x == 0.5 || x == 0.75 ? 3 : 2);
    EXPECT_EQ(value("x == y == 0.5", x, 0.5), x == 0.5);
    EXPECT_EQ(value("(0.25 < x) < 0.75", x), x <= 0.25);
  }
}

TEST(Formula, TakesCommasThatCanOnlyPartArguments) {
  EXPECT_EQ(value("pow(2,3) + max(0,5) + min(3,1,2) + where(x<1,2,3)"), 16);
  EXPECT_EQ(value("max(x-1,0,y) + max(0, 5, x)", 3, 1), 7);
}

TEST(Formula, DoesNotTurnANaNIntoANumber) {
  for (const char* text : {"min(1, log(x))", "min(log(x), 1)", "max(1, 2, log(x))", "sign(log(x))",
                           "atan2(log(x), 0)", "random(1, log(x))"}) {
    EXPECT_TRUE(std::isnan(value(text, -1))) << text;
  }
  for (const std::string sign : {"<", "<=", ">", ">=", "==", "!="})
    EXPECT_EQ(value("log(x) " + sign + " 1", -1), sign == "!=") << sign;
}

TEST(Formula, DrawsEvenAndUnrelatedRandomNumbers) {
  constexpr int count = 4000;
  const auto mean_of = [](const std::string& text) {
    const fluxlb::detail::HostFormula formula(text, {}, {"x"}, "key");
    double sum = 0;
    for (int k = 0; k < count; ++k) sum += formula(std::array<double, 1>{1.0 * k});
    return sum / count;
  };
  const double sigma = 1 / std::sqrt(count);
  EXPECT_EQ(mean_of("0 <= random(1, x) < 1"), 1);
  EXPECT_NEAR(mean_of("random(1, x)"), 0.5, 4 * sigma / std::sqrt(12));
  EXPECT_NEAR(mean_of("random(x) < 0.1"), 0.1, 4 * sigma * 0.3);
  for (const std::string other : {"random(2, x)", "random(1, x + 1)", "random(x, 1)"})
    EXPECT_NEAR(mean_of("(random(1, x) - 0.5) * (" + other + " - 0.5)"), 0, 4 * sigma / 12);
}

/// A random tree, written with only the brackets that the rules of precedence need, and its value.
struct RandomFormula {
  enum Binding { choice, either, both, comparison, sum, product, sign, atom };

  std::string text;
  double number = 0;
  Binding binding = atom;

  std::string within(Binding least) const { return binding < least ? "(" + text + ")" : text; }

  static RandomFormula draw(std::mt19937& random, int depth) {
    const unsigned kind = random() % (depth == 0 ? 2 : 12);
    if (kind == 0) return {"x", -2};
    if (kind == 1) return random() % 2 == 0 ? RandomFormula{".5", 0.5} : RandomFormula{"30e-1", 3};
    const RandomFormula a = draw(random, depth - 1);
    const RandomFormula b = draw(random, depth - 1);
    const std::string gap(random() % 2, ' ');
    const auto infix = [&](const char* op, Binding binding, double number) {
      const auto tighter = static_cast<Binding>(binding + 1);
      const std::string left = a.within(binding == comparison ? tighter : binding);
      return RandomFormula{left + gap + op + gap + b.within(tighter), number, binding};
    };
    switch (kind) {
      case 2: return infix("+", sum, a.number + b.number);
      case 3: return infix("-", sum, a.number - b.number);
      case 4: return infix("*", product, a.number * b.number);
      case 5: return {a.within(product) + "/-2", a.number / -2, product};
      case 6: return {"-" + a.within(sign), -a.number, sign};
      case 7: return {a.within(atom) + (gap.empty() ? "^2" : "**2"), a.number * a.number, sign};
      case 8: return infix("<=", comparison, a.number <= b.number ? 1 : 0);
      case 9: return infix("&&", both, a.number != 0 && b.number != 0 ? 1 : 0);
      case 10: return infix("||", either, a.number != 0 || b.number != 0 ? 1 : 0);
      default: return {a.within(either) + "?7:" + b.text, a.number != 0 ? 7 : b.number, choice};
    }
  }
};

TEST(Formula, ReadsRandomTreesBack) {
  std::mt19937 random(2);
  for (int k = 0; k < 2000; ++k) {
    const RandomFormula formula = RandomFormula::draw(random, 4);  // its arithmetic is exact
    ASSERT_EQ(value(formula.text, -2), formula.number) << formula.text;
  }
}

TEST(Formula, ReadsOrRefusesDamagedText) {
  constexpr std::string_view debris = "(),?:^*-.e1x= \xE2";
  std::mt19937 random(3);
  int refused = 0;
  for (int k = 0; k < 2000; ++k) {
    std::string text = "max(" + RandomFormula::draw(random, 3).text + ", 1)";
    const std::size_t place = random() % text.size();
    text[place] = debris[random() % debris.size()];
    try {
      value(text);
    } catch (const fluxlb::InputError& error) {
      ++refused;
      ASSERT_THAT(error.what(), testing::StartsWith("key: in \"")) << text;
    }
  }
  EXPECT_GT(refused, 1000);
}

TEST(UnknownName, SuggestsOnlyWhatWasMistyped) {
  const auto message = [](const char* name) {
    return fluxlb::detail::unknown_name("key", name,
                                        {"slip", "flux", "no_flux", "x_max", "step", "beta", "rho",
                                         "T0", "centre", "outflow", "u_x", "isothermal_wall"});
  };
  for (const char* name :
       {"no-slip", "noslip", "z_max", "stop", "steps", "eta", "T", "u_z", "outlet"})
    EXPECT_THAT(message(name), testing::HasSubstr("the choices are"));
  for (const char* name :
       {"noflux", "no-flux", "xmax", "Rho", "center", "outflw", "isotermal_wall"})
    EXPECT_THAT(message(name), testing::HasSubstr("did you mean"));
}

TEST(Formula, NamesItsMistakes) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"1 + sinn(x)",
       "key: in \"1 + sinn(x)\", at character 5: unknown function 'sinn'; did you mean 'sin'?"},
      {"nu * x", "unknown name 'nu'; the choices are mu, x, y, pi"},
      {"X", "unknown name 'X'; the choices are"},
      {"c_s", "unknown name 'c_s'; the choices are"},
      {"asinh(x)", "unknown function 'asinh'; the choices are"},
      {"PI", "did you mean 'pi'?"},
      {"2pi", "at character 1: a product needs its '*': 2 * pi"},
      {"2 (x)", "at character 3: unexpected '('; an operator"},
      {"1d-3 * x", "an exponent is written with 'e': 1e-3"},
      {"1e999", "too large"},
      {"True", "write 1 for true"},
      {"2 * \u03C0", "write 'pi'"},
      {"max(0,5, x)", "write 0.5, or '0, 5'"},
      {"max(x,0,5)", "write 0.5"},
      {"min(x, 0,5 * y)", "write 0.5"},
      {"max(0,05)", "write 0.05"},
      {"sin(0,5)", "write 0.5"},
      {"0 < x > y", "two ways"},
      {"x < 1 == y", "two ways"},
      {"x != y != 1", "two ways"},
      {"random()", "needs a seed"},
      {"x ? 1", "lacks its ':'"},
      {"(x", "a ')' is missing"},
      {"x +", "ends too soon"},
      {"0,5", "the decimal mark is a point"},
      {"x = 1e300", "write '=='"},
      {"sin(x, y)", "sin takes 1 argument, not 2"},
      {"\u2212x", "not ASCII; write '-'"},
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
