// A routine as C++, for a compiler that runs along with the solver.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/backends/detail/interpreter/routine.hpp>

namespace fluxlb::detail {

/// The statements round as the interpreter does, if the compiler fuses no products into sums. They
/// count on `source_preamble` and on these names: `numbers`, `time`, `input(row)`,
/// `population(scalar, direction)` and `result(k)`, which is assigned once all has been read.
struct SourceText {
  std::string statements;
  std::vector<double> numbers;  // apart, so that other settings give the same text
};

/// The routine must not depend on a cell's place.
SourceText source_text_of(const Routine& routine);

/// It counts on `FUNCTION`, which opens a function for the device.
extern const char* const source_preamble;

}  // namespace fluxlb::detail
