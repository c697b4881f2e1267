// Runs a room's tests with Kokkos and MPI started.
#include <gtest/gtest.h>

#include <exception>
#include <iostream>

#include <fluxlb/backends/runtime.hpp>

int main(int argc, char** argv) try {
  testing::InitGoogleTest(&argc, argv);
  if (GTEST_FLAG_GET(list_tests)) return RUN_ALL_TESTS();  // which needs no GPU
  const fluxlb::Runtime runtime(argc, argv);
  return RUN_ALL_TESTS();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
