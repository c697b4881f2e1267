// The host's threads and its vector maths.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <limits>
#include <random>

#include <fluxlb/backends/detail/platform/crowding.hpp>
#include <fluxlb/backends/detail/platform/vector_maths.hpp>
#include <fluxlb/dsl/detail/graph/operations.hpp>

namespace fluxlb::test {
namespace {

/// The work that is done in so many seconds, if all threads are `speed_up` times as fast as one.
double work_done(detail::Crowding& crowding, int seconds, double speed_up) {
  double work = 0;
  for (int tick = 0; tick < 1000 * seconds; ++tick) {
    const double done = crowding.is_crowded() ? 1e-3 : 1e-3 * speed_up;
    crowding.record(1e-3, done);
    work += done;
  }
  return work;
}

TEST(Crowding, KeepsTheSpeedOfOneThreadAndTakesTheOthersBack) {
  detail::Crowding crowding;
  EXPECT_NEAR(work_done(crowding, 10, 1.8), 18, 1e-9);
  EXPECT_GT(work_done(crowding, 10, 0.05), 9.5);
  work_done(crowding, 2, 1.8);
  EXPECT_NEAR(work_done(crowding, 10, 1.8), 18, 1e-9);
}

template <detail::Op op, class Real>
void expect_lanes_like_libm() {
  constexpr int lanes = 16;
  std::mt19937 generator(static_cast<unsigned>(op));  // NOLINT(cert-msc51-cpp)
  std::uniform_real_distribution<Real> draw(-6, 6);
  for (int trial = 0; trial < 50; ++trial) {
    std::array<Real, lanes> a{};
    std::array<Real, lanes> b{};
    for (int l = 0; l < lanes; ++l) {
      a[l] = draw(generator);
      b[l] = draw(generator);
    }
    std::array<Real, lanes> out{};
    detail::map_costly(op, a.data(), b.data(), out.data(), lanes);
    for (int l = 0; l < lanes; ++l) {
      const Real expected = detail::call<op>(a[l], b[l]);
      ASSERT_EQ(std::isnan(out[l]), std::isnan(expected));
      if (std::isnan(expected)) continue;
      EXPECT_LE(std::abs(out[l] - expected),
                4 * std::numeric_limits<Real>::epsilon() * std::abs(expected));
    }

    // A solid's lanes hold anything.
    std::array<Real, lanes> again{};
    for (int l = 1; l < lanes; l += 2)
      a[l] = l % 4 == 1 ? Real(1e30) : std::numeric_limits<Real>::quiet_NaN();
    detail::map_costly(op, a.data(), b.data(), again.data(), lanes);
    for (int l = 0; l < lanes; l += 2) EXPECT_TRUE(again[l] == out[l] || std::isnan(out[l]));
  }
}

template <detail::Op... ops>
void expect_all_like_libm() {
  (expect_lanes_like_libm<ops, float>(), ...);
  (expect_lanes_like_libm<ops, double>(), ...);
}

TEST(VectorMaths, AgreesWithLibmWhateverTheOtherLanesHold) {
  using enum detail::Op;
  expect_all_like_libm<exp, log, sin, cos, tanh, erf, atan, pow>();
}

}  // namespace
}  // namespace fluxlb::test
