// What the ranks do together. These run on 1 to 4 ranks; bitwise.py compares whole runs.
#include <fluxlb/apps/checkpoint.hpp>
#include <fluxlb/backends/detail/platform/collective.hpp>
#include <fluxlb/backends/detail/platform/messages.hpp>
#include <fluxlb/backends/detail/platform/mpi.hpp>
#include <fluxlb/backends/detail/storage/layout.hpp>
#include <fluxlb/backends/detail/storage/partition.hpp>
#include <fluxlb/backends/runtime.hpp>

#include <unistd.h>

#include <cstdio>
#include <numeric>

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

TEST(Ranks, SendLongMessagesInPieces) {
  const int ranks = Runtime::ranks();
  if (ranks == 1) GTEST_SKIP();
  detail::wait_for_ranks();
  const auto numbers_of = [](int rank) {
    std::vector<double> numbers(100);
    std::iota(numbers.begin(), numbers.end(), 1000 * rank);
    return numbers;
  };
  const int before = (Runtime::rank() + ranks - 1) % ranks;
  const std::vector<double> sent = numbers_of(Runtime::rank());
  std::vector<double> received(sent.size());
  detail::Messages messages(37);
  messages.receive(before, received);
  messages.send((Runtime::rank() + 1) % ranks, sent);
  messages.wait();
  EXPECT_EQ(received, numbers_of(before));
}

#ifdef FLUXLB_HAS_MPI
TEST(Ranks, LeaveAProgramsOwnMessagesAlone) {
  if (Runtime::ranks() == 1) GTEST_SKIP();
  int received = -1;
  const int rank = Runtime::rank();
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
  start(flow(), stirred_flow(12, 12)).step(3);
  MPI_Send(&rank, 1, MPI_INT, rank, 0, MPI_COMM_WORLD);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  EXPECT_EQ(received, rank);
}
#endif

// A slope reaches past ranks that are thinner than it, and round the periodic faces.
TEST(Ranks, BorrowWhatSlopesNeed) {
  for (const std::vector<int>& cells : {std::vector{8, 8}, {150, 2}}) {
    fluxlb::Setup setup;
    setup.domain = box_of(cells, 1);
    const double k = 2 * pi / cells[0];
    const double l = 2 * pi / cells[1];
    setup.initial = {{"c", {Formula::from_function([=](const Point& x) {
                        return std::sin(k * x[0] + l * x[1]);
                      })}}};
    const Solver solver = start(scalar(), setup);
    const std::vector<double> slopes = solver.read("grad(c)");
    const Box all = solver.grid().box();
    for (std::int64_t i = 0; i < 2 * all.size(); ++i) {
      const Point x = solver.grid().centre(all.cell(i % all.size()));
      const double w = i < all.size() ? k : l;
      const double of_sixth_order = (45 * std::sin(w) - 9 * std::sin(2 * w) + std::sin(3 * w)) / 30;
      EXPECT_NEAR(slopes[i], of_sixth_order * std::cos(k * x[0] + l * x[1]), 1e-13);
    }
  }
}

TEST(Ranks, WriteOneCheckpoint) {
  std::string path = testing::TempDir() + "fluxlb_" + std::to_string(getpid()) + ".h5";
  detail::broadcast(path);
  for (const auto& [nx, ny] : {std::pair{13, 11}, {301, 7}}) {
    const fluxlb::Setup setup = stirred_flow(nx, ny);
    Solver solver = start(flow(), setup, Precision::single_precision);
    solver.step(3);
    write_checkpoint(solver, path);
    const Solver restarted = detail::restart(flow(), Precision::single_precision, setup, path);
    EXPECT_EQ(all_populations(restarted), all_populations(solver));
  }
  detail::on_first_rank([&] { std::remove(path.c_str()); });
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
