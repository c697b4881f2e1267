// The closed-form solves against a dense factorisation.
#include <random>

#include <gtest/gtest.h>
#include <Eigen/LU>

#include <fluxlb/backends/detail/time_step/linear_laws.hpp>
#include <fluxlb/dsl/detail/scheme/gradient_solve.hpp>

#include "models.hpp"

namespace fluxlb::test {
namespace {

using namespace detail;

TEST(BlockSolve, AgreesOnRandomSparseMatrices) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int trial = 0; trial < 200; ++trial) {
    const int n = 1 + trial % 9;
    Graph graph;
    Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(n, n + 1);
    Matrix matrix(n, Values(n, graph.zero()));
    Values right;
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        if (i != j && uniform(random) < 0.5) continue;
        dense(i, j) = uniform(random) + (i == j ? n + 1 : 0);
        matrix[i][j] = graph.leaf(Op::input, i, j);
      }
      dense(i, n) = uniform(random);
      right.push_back(graph.leaf(Op::input, i, n));
    }
    const Eigen::VectorXd b = dense.col(n);
    const Eigen::VectorXd expected = Eigen::MatrixXd(dense.leftCols(n)).partialPivLu().solve(b);
    const auto x =
        evaluate(solve_linear(matrix, right), [&](const Node& l) { return dense(l.a, l.b); });
    for (int i = 0; i < n; ++i) ASSERT_NEAR(x[i], expected(i), 1e-13) << "trial " << trial;
  }
}

TEST(BlockSolve, AgreesWhereAllCouplingsAreEqual) {
  for (int n = 2; n <= 6; ++n) {
    Graph graph;
    Matrix matrix(n, Values(n, graph.leaf(Op::parameter, 1)));
    Eigen::MatrixXd dense = Eigen::MatrixXd::Constant(n, n, -0.3);
    Eigen::VectorXd b(n);
    for (int i = 0; i < n; ++i) {
      matrix[i][i] = graph.leaf(Op::parameter, 0);
      dense(i, i) = 2.5;
      b(i) = std::sin(1.0 + i * i);
    }
    const Eigen::VectorXd expected = dense.partialPivLu().solve(b);
    const auto x = evaluate(solve_linear(matrix, leaves(graph, Op::input, n)), [&](const Node& l) {
      return l.op == Op::input ? b(l.a) : dense(0, l.a);
    });
    for (int i = 0; i < n; ++i) EXPECT_NEAR(x[i], expected(i), 1e-14) << n;
  }
}

/// Compares g from (c^2 tau - M) g = b, with dx = 1 and another tau for each scalar.
void expect_gradients_agree(const Model& model, const std::vector<double>& state) {
  const SteppingProblem problem = problem_of(model, 1, {}, {state});
  const LinearLaws laws = *Linearizer(model, problem.parameters)(problem.samples[0]);
  const int d = model.dimensions;
  const int size = model.scalars() * d;
  const double step = 150;  // makes M as large as c^2 tau
  const auto c2_tau = [&](int k) { return (0.5 + 0.03 * (k - k % d)) / 3; };

  Graph graph(model.nodes.view());
  Eigen::MatrixXd dense(size, size);
  Eigen::VectorXd b(size);
  Values weights;
  for (int k = 0; k < size; ++k) {
    for (int l = 0; l < size; ++l) {
      dense(k, l) = step * laws.diffusion[k % d * d + l % d](k / d, l / d).real();
    }
    dense(k, k) += c2_tau(k);
    b(k) = std::sin(1.0 + k * k);
    weights.push_back(graph.constant(step / c2_tau(k)));
  }
  const Eigen::VectorXd expected = dense.partialPivLu().solve(b);

  const Gradients solved =
      solve_gradients(split_flux(graph, model), weights, leaves(graph, Op::input, size));
  const auto g = evaluate(solved.z, [&](const Node& leaf) {
    return leaf.op == Op::input ? b(leaf.a) / c2_tau(leaf.a)
                                : leaf_at(leaf, problem.samples[0], problem.parameters);
  });
  for (int k = 0; k < size; ++k) EXPECT_NEAR(g[k], expected(k), 1e-12) << model.name.chars << k;
}

TEST(BlockSolve, GivesTheGradientsOfADenseSolve) {
  expect_gradients_agree(scalar_model(), {0.7});
  expect_gradients_agree(gas_model(1), {1.2, 0.3, 2.5});
  expect_gradients_agree(gas_model(2), {1.2, 0.3, -0.4, 2.5});
  expect_gradients_agree(gas_model(3), {1.2, 0.3, -0.4, 0.2, 2.5});
  expect_gradients_agree(mhd_model(2), {0.8, 0.3, -0.4, 2.5, 0.6, -0.2});
  expect_gradients_agree(mhd_model(3), {0.8, 0.3, -0.4, 0.2, 2.5, 0.6, -0.2, 0.5});
}

}  // namespace
}  // namespace fluxlb::test
