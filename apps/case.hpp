// The problem that a case file states.
#pragma once

#include <string>

#include <fluxlb/backends/setup.hpp>

namespace fluxlb {

struct Case {
  Setup setup;
  double end = 0;
};

namespace detail {

struct Model;

/// Throws InputError with the file and the line.
Case load_case(const Model& model, const std::string& path);

}  // namespace detail
}  // namespace fluxlb
