// What the environment says of the program that started this process, such as mpirun or srun.
#pragma once

#include <functional>
#include <string>

namespace fluxlb::detail {

struct Launcher {
  bool wants_mpi = false;
  int tasks = 0;         // that it started; 0 if it does not say
  std::string variable;  // that says so
};

/// `lookup` is like getenv.
Launcher find_launcher(const std::function<const char*(const char*)>& lookup, bool has_terminal);

}  // namespace fluxlb::detail
