// What the compiler derived from a listing, spelled out but not yet laid out.
#pragma once

#include <string>
#include <vector>

#include <fluxlb/dsl/detail/print/notation.hpp>

namespace fluxlb::detail {

struct Description {
  struct Entry {
    std::string name;
    std::string value;
    std::string dimension;  // empty if there is none to state
  };
  struct Section {
    std::string key;
    std::string title;
    std::vector<Entry> entries;
  };

  std::vector<Section> sections;
  std::vector<std::vector<std::string>> blocks;  // the unknowns of each, in the order of solution
};

Description description_of(const Model& model, Notation notation);

}  // namespace fluxlb::detail
