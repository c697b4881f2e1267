// What most of the library's files and tests include, for FLUXLB_PRECOMPILE.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include <fluxlb/dsl/detail/derivative.hpp>
#include <fluxlb/dsl/detail/model.hpp>
