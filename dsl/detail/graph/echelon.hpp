// Gauss-Jordan elimination of rows of numbers, one row at a time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace fluxlb::detail {

/// A basis in reduced row echelon form. Whatever it spans is the sum of its rows, each times the
/// spanned row's own entry at that row's pivot.
struct Echelon {
  using Row = std::vector<double>;

  std::vector<Row> rows;
  std::vector<int> pivots;

  /// Ignores a row that the others span.
  constexpr void add(Row row) {
    for (std::size_t r = 0; r < rows.size(); ++r) eliminate(row, rows[r], pivots[r]);
    const auto first = std::ranges::find_if(row, [](double entry) { return entry != 0; });
    if (first == row.end()) return;
    const int pivot = static_cast<int>(first - row.begin());
    const double scale = *first;
    for (double& entry : row) entry /= scale;
    for (Row& other : rows) eliminate(other, row, pivot);
    rows.push_back(row);
    pivots.push_back(pivot);
  }

 private:
  static constexpr void eliminate(Row& row, const Row& by, int pivot) {
    const double factor = row[pivot];
    for (std::size_t k = 0; factor != 0 && k < row.size(); ++k) {
      const double rest = row[k] - factor * by[k];
      const bool cancelled = rest * rest <= 1e-24 * row[k] * row[k];
      row[k] = cancelled ? 0 : rest;
    }
  }
};

}  // namespace fluxlb::detail
