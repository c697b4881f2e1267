// The layout of a checkpoint: what it says about itself, besides its arrays.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/apps/detail/io/hdf5_cells.hpp>
#include <fluxlb/apps/detail/support/host_formula.hpp>
#include <fluxlb/backends/solver.hpp>

namespace fluxlb::detail {

inline constexpr int checkpoint_version = 5;

struct CheckpointHeader {
  std::string system;
  std::string scheme;
  std::string precision;
  std::string geometry;
  std::string scalars;  // their names, parted by spaces
  std::string run;      // ties it to a directory of results; may be empty
  Grid grid;
  double time = 0;
  Constants parameters;
  Snapshot snapshot;
};

bool is_checkpoint(const Hdf5File& file);
/// Throws InputError if the file is no checkpoint, is damaged or is of a later version.
CheckpointHeader read_header(const Hdf5File& file, const std::string& path);
void write_header(Hdf5File& file, const CheckpointHeader& header);

/// `fluxlb::write_checkpoint`, with the run's label. Rank 0 may `add` attributes to the file.
void write_checkpoint(const Solver& solver, const std::string& path, const std::string& run,
                      const std::function<void(Hdf5File&)>& add, std::vector<Hdf5Cells> arrays);

}  // namespace fluxlb::detail
