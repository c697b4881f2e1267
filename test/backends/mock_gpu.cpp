// Mistakes that a CPU forgives and a GPU does not. The stand-in must catch each of them.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include <fluxlb/backends/detail/platform/buffer.hpp>
#include <fluxlb/backends/detail/platform/launch.hpp>

#ifdef FLUXLB_MOCK_GPU

namespace fluxlb::test {
namespace {

using detail::Buffer;
using detail::Index;

class MockGpu : public testing::Test {
 protected:
  static constexpr Index count = 100;

  MockGpu() { GTEST_FLAG_SET(death_test_style, "threadsafe"); }

  void set_to_one(Index first, Index last) const {
    detail::for_each_index("test::set", first, last,
                           [data = numbers.data<double>()](Index i) { data[i] = 1; });
  }

  Buffer numbers{"test::numbers", count * sizeof(double)};
};

TEST_F(MockGpu, CatchesAReadByTheHost) {
  set_to_one(0, count);
  detail::finish_launches();
  EXPECT_DEATH(std::exit(numbers.data<int>()[3]), "the host touched test::numbers");
  EXPECT_THAT(numbers.download<double>(), testing::Each(1));
}

TEST_F(MockGpu, CatchesAMissingFence) {
  const auto* seen_by_mpi = static_cast<const double*>(numbers.for_mpi());
  detail::finish_launches();
  set_to_one(0, count);
  EXPECT_EQ(std::accumulate(seen_by_mpi, seen_by_mpi + count, 0.0), 0);
  detail::finish_launches();
  EXPECT_EQ(std::accumulate(seen_by_mpi, seen_by_mpi + count, 0.0), count);
}

TEST_F(MockGpu, CatchesAWriteJustPastEitherEnd) {
  const auto write_and_free = [&](Index first, Index last) {
    set_to_one(first, last);
    numbers = {};
  };
  EXPECT_DEATH(write_and_free(0, count + 1), "past the ends of test::numbers");
  EXPECT_DEATH(write_and_free(-1, count), "before the start of test::numbers");
}

TEST_F(MockGpu, CatchesALoopThatCountsOnItsOrder) {
  const Buffer next("test::next", sizeof(double));
  detail::for_each_index(
      "test::number", 0, count,
      [data = numbers.data<double>(), next = next.data<double>()](Index i) { data[i] = (*next)++; },
      true);
  std::vector<double> in_order(count);
  std::iota(in_order.begin(), in_order.end(), 0);
  EXPECT_NE(numbers.download<double>(), in_order);
  EXPECT_TRUE(std::ranges::is_permutation(numbers.download<double>(), in_order));
}

}  // namespace
}  // namespace fluxlb::test

#endif
