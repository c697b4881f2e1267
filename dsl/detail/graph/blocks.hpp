// Sparse linear systems in closed form: the strongly connected blocks of a matrix, in the order of
// their dependence, each inverted on its own.
#pragma once

#include <algorithm>
#include <vector>

#include <fluxlb/dsl/detail/graph/derivative.hpp>

namespace fluxlb::detail {

/// Unknowns that depend on each other. Blocks of one level need only those of lower levels.
struct Block {
  std::vector<int> unknowns;
  int level = 0;
};

/// Unknown i depends on unknown j where `matrix[i][j]` is not zero. Blocks come level by level.
constexpr std::vector<Block> blocks_of(const Matrix& matrix) {
  const int n = static_cast<int>(matrix.size());
  Table reaches;
  for (int i = 0; i < n; ++i) {
    std::vector<int> found{i};
    reaches[i * n + i] = 1;
    for (std::size_t k = 0; k < found.size(); ++k) {
      int j = 0;
      for (const Value entry : matrix[found[k]]) {
        if (!entry.is_zero() && reaches[i * n + j]++ == 0) found.push_back(j);
        ++j;
      }
    }
  }

  std::vector<Block> blocks;
  Table placed;  // level + 1
  for (int level = 0, left = n; left > 0; ++level) {
    for (int i = 0; i < n; ++i) {
      Block block{{}, level};
      bool ready = placed[i] == 0;
      for (int j = 0; j < n && ready; ++j) {
        if (reaches[i * n + j] == 0) continue;
        if (reaches[j * n + i] != 0) {
          block.unknowns.push_back(j);
        } else {
          ready = placed[j] != 0 && placed[j] <= level;
        }
      }
      if (!ready) continue;
      for (const int j : block.unknowns) placed[j] = level + 1;
      left -= static_cast<int>(block.unknowns.size());
      blocks.push_back(block);
    }
  }
  return blocks;
}

constexpr Values entries_of(const Values& values, const Block& block) {
  Values entries;
  for (const int i : block.unknowns) entries.push_back(values[i]);
  return entries;
}

constexpr Matrix entries_of(const Matrix& matrix, const Block& block) {
  Matrix entries;
  for (const int i : block.unknowns) entries.push_back(entries_of(matrix[i], block));
  return entries;
}

constexpr Matrix identity_minus(Matrix matrix) {
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) matrix[i][j] = (i == j ? 1 : 0) - matrix[i][j];
  }
  return matrix;
}

/// Cramer's rule, for two or three unknowns: one division.
constexpr Values solve_by_adjugate(const Matrix& a, const Values& b) {
  const int n = static_cast<int>(b.size());
  const auto cofactor = [&](int i, int j) {
    if (n == 2) return i == j ? a[1 - i][1 - j] : -a[1 - i][1 - j];
    const Values& next = a[(i + 1) % 3];
    const Values& last = a[(i + 2) % 3];
    return next[(j + 1) % 3] * last[(j + 2) % 3] - next[(j + 2) % 3] * last[(j + 1) % 3];
  };
  const Value zero = b[0].graph->zero();
  Value determinant = zero;
  for (int j = 0; j < n; ++j) determinant += a[0][j] * cofactor(0, j);
  Values x;
  for (int j = 0; j < n; ++j) {
    Value sum = zero;
    for (int i = 0; i < n; ++i) {
      const bool hoists = determinant.is_uniform();
      sum += (hoists ? cofactor(i, j) / determinant : cofactor(i, j)) * b[i];
    }
    x.push_back(determinant.is_uniform() ? sum : sum / determinant);
  }
  return x;
}

/// Without pivoting, which a straight-line program cannot do: the diagonal must carry the block.
constexpr Values solve_by_elimination(Matrix a, Values b) {
  const int n = static_cast<int>(b.size());
  for (int k = 0; k < n; ++k) {
    for (int i = k + 1; i < n; ++i) {
      const Value factor = a[i][k] / a[k][k];
      for (int j = k + 1; j < n; ++j) a[i][j] -= factor * a[k][j];
      b[i] -= factor * b[k];
    }
  }
  for (int i = n - 1; i >= 0; --i) {
    for (int j = i + 1; j < n; ++j) b[i] -= a[i][j] * b[j];
    b[i] = b[i] / a[i][i];
  }
  return b;
}

/// Whether the diagonal is one value and the rest another, as isotropy often makes them.
constexpr bool is_isotropic(const Matrix& a) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < a.size(); ++j) {
      if (a[i][j].id != a[0][i == j ? 0 : 1].id) return false;
    }
  }
  return true;
}

/// The formula of Sherman and Morrison.
constexpr Values solve_isotropic(Value diagonal, Value rest, Values b) {
  Value total = diagonal.graph->zero();
  for (const Value x : b) total += x;
  const Value shared = rest * total / (diagonal + static_cast<double>(b.size() - 1) * rest);
  for (Value& x : b) x = (x - shared) / (diagonal - rest);
  return b;
}

constexpr Values solve_block(const Matrix& a, const Values& b) {
  if (b.size() > 2 && is_isotropic(a)) return solve_isotropic(a[0][0], a[0][1], b);
  if (b.size() == 2 || b.size() == 3) return solve_by_adjugate(a, b);
  return solve_by_elimination(a, b);
}

/// x with a x = b.
constexpr Values solve_linear(const Matrix& a, Values b) {
  Values x(b.size(), b[0].graph->zero());
  const std::vector<Block> blocks = blocks_of(a);
  for (const Block& block : blocks) {
    for (const int i : block.unknowns) {
      for (std::size_t j = 0; j < x.size(); ++j) b[i] -= a[i][j] * x[j];
    }
    const Values solved = solve_block(entries_of(a, block), entries_of(b, block));
    int k = 0;
    for (const int i : block.unknowns) x[i] = solved[k++];
  }
  return x;
}

}  // namespace fluxlb::detail
