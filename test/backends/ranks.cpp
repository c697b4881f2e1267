// What the ranks do together. These run on 1 to 4 ranks; bitwise.py compares whole runs.
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/storage/layout.hpp>
#include <fluxlb/backends/detail/storage/partition.hpp>
#include <fluxlb/backends/runtime.hpp>

#include "support/cases.hpp"

namespace fluxlb::test {
namespace {

TEST(Partition, CoversEachCellOnceAndPairsItsFaces) {
  Grid grid{3, {}, 1, {50, 7, 9}, {true, false, true}};
  for (int ranks = 1; ranks <= 50; ++ranks) {
    std::vector<int> owners(grid.box().size());
    for (int rank = 0; rank < ranks; ++rank) {
      const detail::Partition part = detail::partition_of(grid, rank, ranks);
      EXPECT_GT(part.box.size(), 0);
      for (std::int64_t i = 0; i < part.box.size(); ++i)
        ++owners[grid.box().index(part.box.cell(i))];
      for (const std::int64_t i : {std::int64_t{0}, part.box.size() - 1})
        EXPECT_EQ(detail::rank_of(part.box.cell(i), grid, ranks), rank);
      for (int q = 1; q < 7; ++q) {
        if (part.neighbours[q] < 0) continue;
        EXPECT_EQ(
            detail::partition_of(grid, part.neighbours[q], ranks).neighbours[detail::opposite(q)],
            rank);
      }
    }
    EXPECT_THAT(owners, testing::Each(1)) << ranks;
  }
  EXPECT_THROW(detail::partition_of(grid, 0, 53), InputError);
  grid.cells = {4096, 64, 64};
  EXPECT_THAT(detail::partition_of(grid, 0, 512).ranks, testing::Each(testing::Gt(1)));
}

TEST(Ranks, AllHearOfOnesError) {
  try {
    detail::together([] {
      if (Runtime::rank() == Runtime::ranks() - 1) throw InputError("a.key", "its cause");
    });
    FAIL();
  } catch (const InputError& error) {
    EXPECT_EQ(error.key(), "a.key");
    EXPECT_STREQ(error.what(), "a.key: its cause");
  }
}

TEST(Ranks, AllReadTheWholeGrid) {
  fluxlb::Setup setup;
  setup.domain = box_of({13, 11}, 1);
  setup.initial = {{"c", {"x + 10 * y"}}};
  const Solver solver = start(scalar(), setup);
  EXPECT_LT(error_of(solver, "c", [](const Point& x) { return x[0] + 10 * x[1]; }), 1e-13);
  EXPECT_NEAR(solver.totals({"c"})[0], 13 * 11 * (6.5 + 55), 1e-10);
}

// What crosses between ranks a step late, as after a missing fence, is lost to the totals.
TEST(Ranks, ConserveTotalsAcrossTheirFaces) {
  for (const std::vector<int>& cells : {std::vector{12, 12}, {120, 3}}) {
    fluxlb::Setup setup;
    setup.domain = box_of(cells, 0.1);
    setup.initial = {{"rho", {"1 + 0.01 * sin(3 * x + 5 * y)"}}, {"u", {0.05, "0.03 * cos(x)"}}};
    Solver solver = start(flow(), setup);
    const std::vector<double> before = solver.totals({"rho", "rhou"});
    solver.step(20);
    EXPECT_LT(largest_difference(before, solver.totals({"rho", "rhou"})), 1e-14 * before[0]);
  }
}

// The GPU's storage has a halo of its own shape.
TEST(Ranks, TheKernelForGpusAgreesWithThatForCpus) {
  for (const std::vector<int>& cells : {std::vector{5, 8, 8}, {90, 5, 5}}) {
    Solver packed = start(gas_3d(), stirred_gas(cells));
    Solver flat = start(flat_gas_3d(), stirred_gas(cells));
    packed.step(21);
    flat.step(21);
    EXPECT_LT(largest_difference(all_populations(packed), all_populations(flat)), 1e-13);
  }
}

}  // namespace
}  // namespace fluxlb::test
