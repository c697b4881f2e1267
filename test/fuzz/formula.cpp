// A harness for libFuzzer: any text is either read and evaluated, or refused with its key.
// docs/building.md has the command.
#include <cstdint>
#include <cstdlib>

#include <fluxlb/backends/detail/formula/parse_formula.hpp>
#include <fluxlb/backends/errors.hpp>
#include <fluxlb/dsl/detail/graph/evaluate.hpp>

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace fluxlb::detail;  // NOLINT(google-build-using-namespace)
  Graph graph;
  const fluxlb::Grid grid{.dimensions = 1, .spacing = 0.1};
  try {
    const Value value = parse_formula(graph, std::string(bytes, bytes + size),
                                      {{"x", graph.leaf(Op::position)}}, "key", &grid);
    evaluate({value}, [](const Node&) { return 0.3; });
  } catch (const fluxlb::InputError& error) {
    if (error.key() != "key") std::abort();
  }
  return 0;
}
