#include "fitting/nonlinear.hpp"

#include <algorithm>

#include <ceres/cost_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include "support/linear_algebra.hpp"

namespace chokesmith {
namespace {

bool all_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

class Cost final : public ceres::CostFunction {
 public:
  explicit Cost(const NonlinearProblem& problem) : problem_(problem) {
    set_num_residuals(static_cast<int>(problem.residuals));
    mutable_parameter_block_sizes()->push_back(static_cast<int>(problem.lower.size()));
  }

  bool Evaluate(const double* const* parameters, double* residuals, double** jacobians) const override {
    const std::span x(parameters[0], problem_.lower.size());
    const std::span r(residuals, problem_.residuals);
    if (jacobians == nullptr || jacobians[0] == nullptr) {
      problem_.evaluate(x, r, nullptr);
      return all_finite(r);
    }
    RealMatrix jacobian(r.size(), x.size());
    problem_.evaluate(x, r, &jacobian);
    for (std::size_t j = 0; j < x.size(); ++j) {
      // Ceres only clips a step at a bound, which spoils it for the other unknowns. Hold this one still
      // instead.
      const double slope = dot(jacobian.column(j), r);
      const bool held = (x[j] <= problem_.lower[j] && slope > 0) || (x[j] >= problem_.upper[j] && slope < 0);
      for (std::size_t i = 0; i < r.size(); ++i) jacobians[0][i * x.size() + j] = held ? 0 : jacobian(i, j);
    }
    return all_finite(r) && all_finite(jacobian.values());
  }

 private:
  const NonlinearProblem& problem_;
};

}  // namespace

double minimise(const NonlinearProblem& problem, std::vector<double>& x, const NonlinearOptions& options) {
  // Ceres logs a failed step as a warning. Here that is routine, and the caller judges by the cost.
  [[maybe_unused]] static const int quiet = FLAGS_minloglevel = google::GLOG_FATAL;

  ceres::Problem::Options ownership;
  ownership.cost_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  Cost cost(problem);
  ceres::Problem least_squares(ownership);
  least_squares.AddResidualBlock(&cost, nullptr, x.data());
  for (std::size_t j = 0; j < x.size(); ++j) {
    x[j] = std::clamp(x[j], problem.lower[j], problem.upper[j]);
    least_squares.SetParameterLowerBound(x.data(), static_cast<int>(j), problem.lower[j]);
    least_squares.SetParameterUpperBound(x.data(), static_cast<int>(j), problem.upper[j]);
  }
  ceres::Solver::Options settings;
  settings.linear_solver_type = ceres::DENSE_NORMAL_CHOLESKY;
  settings.logging_type = ceres::SILENT;
  settings.max_num_iterations = options.iterations;
  settings.function_tolerance = options.tolerance;
  settings.max_num_line_search_step_size_iterations = 0;
  settings.initial_trust_region_radius = 100;
  ceres::Solver::Summary summary;
  ceres::Solve(settings, &least_squares, &summary);
  return summary.IsSolutionUsable() ? 2 * summary.final_cost : infinity;
}

decltype(NonlinearProblem::evaluate) by_differences(
    std::function<void(std::span<const double>, std::span<double>)> residuals_at) {
  return [at = std::move(residuals_at)](std::span<const double> x, std::span<double> residuals,
                                        RealMatrix* jacobian) {
    constexpr double step = 1e-7;
    at(x, residuals);
    if (jacobian == nullptr) return;
    std::vector<double> moved(x.begin(), x.end());
    for (std::size_t j = 0; j < x.size(); ++j) {
      moved[j] += step;
      at(moved, jacobian->column(j));
      moved[j] = x[j];
      for (std::size_t i = 0; i < residuals.size(); ++i)
        (*jacobian)(i, j) = ((*jacobian)(i, j) - residuals[i]) / step;
    }
  };
}

}  // namespace chokesmith
