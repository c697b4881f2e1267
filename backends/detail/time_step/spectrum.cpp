#include <fluxlb/backends/detail/time_step/spectrum.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

// g++ 12 takes the deliberately undefined operands of its own AVX-512 intrinsics for mistakes.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#define EIGEN_DONT_PARALLELIZE
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#pragma GCC diagnostic pop

namespace fluxlb::detail {
namespace {

constexpr double vanishing = 1e-100;  // its products would be denormal

Eigen::MatrixXcd to_eigen(const SquareMatrix& matrix) {
  return Eigen::Map<const Eigen::MatrixXcd>(matrix.data(), matrix.size(), matrix.size());
}

double magnitude(Complex z) { return std::abs(z.real()) + std::abs(z.imag()); }

/// Leaves the diagonal blocks of the block-triangular form, by Warshall's closure.
void drop_one_way_couplings(SquareMatrix& matrix) {
  const int n = matrix.size();
  std::vector<std::vector<char>> reaches(n, std::vector<char>(n));
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) reaches[i][j] = static_cast<char>(matrix(i, j) != 0.0);
  }
  for (int via = 0; via < n; ++via) {
    for (auto& row : reaches) {
      if (row[via] != 0) std::ranges::transform(row, reaches[via], row.begin(), std::bit_or<>());
    }
  }
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      if (reaches[j][i] == 0) matrix(i, j) = 0;
    }
  }
}

/// One step of Osborne's iteration, in powers of two. Returns whether it changed anything.
bool rescale(SquareMatrix& matrix, int i) {
  double row = 0;
  double column = 0;
  for (int j = 0; j < matrix.size(); ++j) {
    if (j == i) continue;
    row += magnitude(matrix(i, j));
    column += magnitude(matrix(j, i));
  }
  if (!std::isnormal(row) || !std::isnormal(column)) return false;
  const double factor = std::exp2(std::round((std::log2(row) - std::log2(column)) / 2));
  if (row / factor + column * factor >= 0.95 * (row + column)) return false;
  for (int j = 0; j < matrix.size(); ++j) {
    matrix(i, j) /= factor;
    matrix(j, i) *= factor;
  }
  return true;
}

}  // namespace

SquareMatrix balanced(SquareMatrix matrix) {
  drop_one_way_couplings(matrix);
  for (bool changed = true; changed;) {
    changed = false;
    for (int i = 0; i < matrix.size(); ++i) changed = rescale(matrix, i) || changed;
  }
  return matrix;
}

std::vector<Complex> eigenvalues(const SquareMatrix& matrix) {
  Eigen::MatrixXcd scaled = to_eigen(balanced(matrix));
  const double size = scaled.cwiseAbs().maxCoeff();
  std::vector<Complex> values(matrix.size());
  if (size == 0) return values;
  for (Complex& z : scaled.reshaped()) z = magnitude(z) < vanishing * size ? 0 : z * (1 / size);
  const Eigen::ComplexSchur<Eigen::MatrixXcd> schur(scaled, false);
  for (int i = 0; i < matrix.size(); ++i) values[i] = size * schur.matrixT()(i, i);
  return values;
}

std::vector<double> solve(const SquareMatrix& matrix, const std::vector<double>& right) {
  // Units make the entries differ too widely for a threshold on the pivots.
  const Eigen::PartialPivLU<Eigen::MatrixXd> lu(to_eigen(matrix).real());
  const Eigen::VectorXd x =
      lu.solve(Eigen::Map<const Eigen::VectorXd>(right.data(), matrix.size()));
  std::vector<double> result(x.begin(), x.end());
  std::ranges::replace_if(
      result, [](double each) { return !std::isfinite(each); }, 0.0);
  return result;
}

// Newton's iteration for the matrix's sign, with the scaling of Byers (1987).
SquareMatrix projector_below(const SquareMatrix& matrix, double threshold) {
  const int n = matrix.size();
  Eigen::MatrixXd sign = to_eigen(matrix).real();
  sign.diagonal().array() -= threshold;
  for (int iteration = 0, polishing = 0; iteration < 60 && polishing < 2; ++iteration) {
    const Eigen::PartialPivLU<Eigen::MatrixXd> lu(sign);
    const double size = std::exp(lu.matrixLU().diagonal().array().abs().log().mean());
    sign = 0.5 * (sign / size + size * lu.inverse());
    if (std::abs(sign.cwiseProduct(sign.transpose()).sum() - n) < 1e-8) ++polishing;
  }
  SquareMatrix projector(n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) projector(i, j) = 0.5 * ((i == j ? 1 : 0) - sign(i, j));
  }
  return projector;
}

double largest_modulus(const std::vector<Complex>& numbers) {
  double largest = 0;
  for (const Complex z : numbers) largest = std::max(largest, std::abs(z));
  return largest;
}

double largest_real_part(const std::vector<Complex>& numbers) {
  double largest = 0;
  for (const Complex z : numbers) largest = std::max(largest, z.real());
  return largest;
}

// Gelfand's formula by repeated squaring. It is several times faster than a Schur form, and most
// waves have died away long before the last product.
double growth_per_step(const SquareMatrix& matrix) {
  constexpr int squarings = 24;

  Eigen::MatrixXcd power = to_eigen(matrix);
  Eigen::MatrixXcd square(matrix.size(), matrix.size());
  double log_norm = 0;
  double growth = 0;
  for (int k = 0; k <= squarings; ++k) {
    const double norm = power.norm();
    if (!std::isfinite(norm)) return std::numeric_limits<double>::infinity();
    const double before = log_norm;
    log_norm = 2 * log_norm + std::log(norm);
    if (log_norm <= 0) return 0;
    growth = std::ldexp(log_norm - before, 1 - k);
    if (log_norm > 200) break;
    for (Complex& z : power.reshaped()) z = magnitude(z) < vanishing * norm ? 0 : z * (1 / norm);
    square.noalias() = power * power;
    power.swap(square);
  }
  return std::max(growth, 0.0);
}

}  // namespace fluxlb::detail
