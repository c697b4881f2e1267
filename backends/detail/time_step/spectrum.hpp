// Eigenvalues of small dense matrices. The results do not depend on the units of the unknowns.
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace fluxlb::detail {

using Complex = std::complex<double>;

class SquareMatrix {
 public:
  explicit SquareMatrix(int size = 0)
      : size_(size), entries_(static_cast<std::size_t>(size) * size) {}

  int size() const { return size_; }
  Complex& operator()(int row, int column) { return entries_[row + column * size_]; }
  const Complex& operator()(int row, int column) const { return entries_[row + column * size_]; }
  const Complex* data() const { return entries_.data(); }

  SquareMatrix& add(Complex factor, const SquareMatrix& other) {
    for (std::size_t k = 0; k < entries_.size(); ++k) entries_[k] += factor * other.entries_[k];
    return *this;
  }

 private:
  int size_;
  std::vector<Complex> entries_;
};

/// A matrix with the same eigenvalues, also after its rows are multiplied by any factors, whose
/// entries are of like size: couplings that run one way only are dropped, and the rest rescaled.
SquareMatrix balanced(SquareMatrix matrix);

std::vector<Complex> eigenvalues(const SquareMatrix& matrix);

/// x with matrix x = right. What a singular matrix leaves undefined is zero.
std::vector<double> solve(const SquareMatrix& matrix, const std::vector<double>& right);

/// The projector on the eigenvectors of a real matrix whose eigenvalues' real parts are below
/// `threshold`, along the others. It need not have a full set of them.
SquareMatrix projector_below(const SquareMatrix& matrix, double threshold);

double largest_modulus(const std::vector<Complex>& numbers);
/// Or zero, if that is larger.
double largest_real_part(const std::vector<Complex>& numbers);

/// The logarithm of a balanced matrix's spectral radius, to about 1e-7, or zero if that is larger.
double growth_per_step(const SquareMatrix& matrix);

}  // namespace fluxlb::detail
