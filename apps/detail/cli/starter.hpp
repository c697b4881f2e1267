// The `starter` command.
#pragma once

#include <string>

#include <fluxlb/backends/setup.hpp>
#include <fluxlb/dsl/detail/model/model.hpp>

namespace fluxlb::detail {

/// A commented case that runs as it stands: a small bump on the reference state, in a periodic box.
/// The parameters and the scheme are those of `setup`.
std::string starter_case(const Model& model, const Setup& setup, Precision precision);

}  // namespace fluxlb::detail
