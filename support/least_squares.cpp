#include "support/least_squares.hpp"

#include <algorithm>

#include <Eigen/QR>

#include "support/eigen_view.hpp"

namespace chokesmith {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The factors that bring each column to unit length.
VectorXd column_scales(const MatrixXd& a) {
  return a.colwise().norm().transpose().unaryExpr([](double norm) { return norm > 0 ? 1 / norm : 1.0; });
}

/// A problem with the same minimiser, in unknowns x / scale, and no more rows than columns.
struct Triangular {
  MatrixXd r;
  VectorXd right;
  VectorXd scale;
};

/// `ridge` adds ridge^2 |x|^2 to the cost, in scaled unknowns, and makes R square and invertible.
Triangular compress(const RealMatrix& a, std::span<const double> b, double ridge) {
  const auto n = static_cast<Index>(a.columns());
  const auto m = static_cast<Index>(a.rows());
  MatrixXd stacked = MatrixXd::Zero(ridge > 0 ? m + n : m, n + 1);
  stacked.topLeftCorner(m, n) = view(a);
  const VectorXd scale = column_scales(stacked).head(n);
  stacked.leftCols(n) *= scale.asDiagonal();
  stacked.col(n).head(m) = view(b);
  if (ridge > 0) stacked.bottomLeftCorner(n, n).diagonal().setConstant(ridge);
  const Eigen::HouseholderQR<MatrixXd> qr(stacked);
  const MatrixXd upper = qr.matrixQR().topRows(std::min(n, stacked.rows())).triangularView<Eigen::Upper>();
  return {upper.leftCols(n), upper.col(n), scale};
}

VectorXd solve_free(const MatrixXd& a, const VectorXd& b) {
  return Eigen::ColPivHouseholderQR<MatrixXd>(a).solve(b);
}

VectorXd solve_on(const MatrixXd& a, const VectorXd& b, const std::vector<Index>& free) {
  VectorXd x = VectorXd::Zero(a.cols());
  if (!free.empty()) x(free) = solve_free(a(Eigen::all, free), b);
  return x;
}

/// Walks from x towards the free solution z, and binds each unknown that reaches zero on the way.
VectorXd stay_feasible(const MatrixXd& a, const VectorXd& b, VectorXd x, VectorXd z, std::vector<Index>& free) {
  while (true) {
    double step = infinity;
    Index blocking = -1;
    for (const Index j : free) {
      if (z[j] > 0) continue;
      const double reach = x[j] > 0 ? x[j] / (x[j] - z[j]) : 0;
      if (reach < step) {
        step = reach;
        blocking = j;
      }
    }
    if (blocking < 0) return z;
    x += step * (z - x);
    std::erase(free, blocking);
    z = solve_on(a, b, free);
  }
}

/// The active-set method, for columns of unit length.
VectorXd solve_nonnegative(const MatrixXd& a, const VectorXd& b) {
  VectorXd x = VectorXd::Zero(a.cols());
  std::vector<Index> free;
  const double threshold = 16 * epsilon * b.norm();
  VectorXd gradient = a.transpose() * b;
  for (Index round = 0; round < 6 * a.cols(); ++round) {
    for (const Index j : free) gradient[j] = 0;
    Index entering = 0;
    if (!(gradient.maxCoeff(&entering) > threshold)) break;
    free.push_back(entering);
    const VectorXd z = solve_on(a, b, free);
    if (!(z[entering] > 0)) {  // rounding made this column look useful
      free.pop_back();
      gradient[entering] = 0;
      continue;
    }
    x = stay_feasible(a, b, x, z, free);
    gradient = a.transpose() * (b - a * x);
  }
  return x;
}

std::vector<double> unscaled(const VectorXd& x, const VectorXd& scale) {
  const VectorXd product = x.cwiseProduct(scale);
  return {product.begin(), product.end()};
}

}  // namespace

std::vector<double> least_squares(const RealMatrix& a, std::span<const double> b) {
  if (a.columns() == 0) return {};
  const Triangular small = compress(a, b, 0);
  return unscaled(solve_free(small.r, small.right), small.scale);
}

std::vector<double> nonnegative_least_squares(const RealMatrix& a, std::span<const double> b) {
  if (a.columns() == 0) return {};
  const Triangular small = compress(a, b, 0);
  return unscaled(solve_nonnegative(small.r, small.right), small.scale);
}

std::optional<std::vector<double>> constrained_least_squares(const RealMatrix& a, std::span<const double> b,
                                                             const RealMatrix& constraints,
                                                             std::span<const double> bounds) {
  // With z = R x - right, this is the shortest z with E^T z >= f, whose dual is a non-negative problem.
  constexpr double ridge = 1e-9;
  const Triangular small = compress(a, b, ridge);
  const Index n = small.r.cols();
  MatrixXd dual(n + 1, static_cast<Index>(constraints.columns()));
  dual.topRows(n) = small.scale.asDiagonal() * view(constraints);
  small.r.transpose().triangularView<Eigen::Lower>().solveInPlace(dual.topRows(n));
  dual.row(n) = view(bounds).transpose() - small.right.transpose() * dual.topRows(n);
  dual *= column_scales(dual.topRows(n)).asDiagonal();

  VectorXd x = small.right;
  const double worst = dual.cols() > 0 ? dual.row(n).maxCoeff() : 0;
  if (worst > 0) {
    dual.row(n) /= worst;
    dual *= column_scales(dual).asDiagonal();
    const VectorXd last = VectorXd::Unit(n + 1, n);
    const VectorXd gap = dual * solve_nonnegative(dual, last) - last;
    if (!(gap[n] < -1e-13)) return std::nullopt;
    x -= gap.head(n) * (worst / gap[n]);
  }
  small.r.triangularView<Eigen::Upper>().solveInPlace(x);
  return unscaled(x, small.scale);
}

void project_out(const RealMatrix& a, RealMatrix& vectors) {
  if (a.columns() == 0 || vectors.columns() == 0) return;
  MatrixXd scaled = view(a);
  scaled *= column_scales(scaled).asDiagonal();
  const Eigen::ColPivHouseholderQR<MatrixXd> qr(scaled);
  MatrixXd rotated = view(vectors);
  rotated.applyOnTheLeft(qr.householderQ().transpose());
  rotated.topRows(qr.rank()).setZero();
  rotated.applyOnTheLeft(qr.householderQ());
  view(vectors) = rotated;
}

std::vector<double> residual(const RealMatrix& a, std::span<const double> x, std::span<const double> b) {
  const VectorXd difference = view(a) * view(x) - view(b);
  return {difference.begin(), difference.end()};
}

}  // namespace chokesmith
