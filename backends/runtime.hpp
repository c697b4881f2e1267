// The lifetime of Kokkos and MPI.
#pragma once

namespace fluxlb {

/// Starts MPI and Kokkos unless they are running, and ends what it started. It must outlive every
/// simulation. Kokkos takes its own options out of `argv`. Throws RunError if a GPU build cannot
/// use a device, or if MPI does not join the tasks that were launched.
class Runtime {
 public:
  Runtime(int& argc, char** argv);
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime();

  /// 0 and 1 without MPI.
  static int rank();
  static int ranks();
  /// Of the execution space, in this rank.
  static int threads();
  static const char* execution_space();

 private:
  bool owns_mpi_ = false;
  bool owns_kokkos_ = false;
};

}  // namespace fluxlb
