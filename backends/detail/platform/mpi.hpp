// MPI's C interface, where the build has it.
#pragma once

#ifdef FLUXLB_HAS_MPI
#include <mpi.h>

namespace fluxlb::detail {

inline bool mpi_is_running() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

/// All ranks, apart from a program's own messages. The first call is collective.
MPI_Comm communicator();

}  // namespace fluxlb::detail
#endif
