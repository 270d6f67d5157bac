#include "plugin/core_solver.hpp"

#include <numeric>
#include <vector>

namespace chokesmith {

void CoreSolver::move_to(const CoreVector& fluxes) {
  fluxes_ = fluxes;
  currents_ = {};
  slopes_ = {};
  for (const std::vector<double>& c : core_.stretches) {
    const auto [extra, slope] = core_.curve(std::inner_product(c.begin(), c.end(), fluxes.begin(), 0.0));
    for (std::size_t i = 0; i < c.size(); ++i) {
      currents_[i] += core_.scale * c[i] * extra;
      for (std::size_t j = 0; j < c.size(); ++j) slopes_[i][j] += core_.scale * c[i] * c[j] * slope;
    }
  }
}

void CoreSolver::solve(const CoreVector& linear, const CoreVector& give) {
  constexpr int most_steps = 100;
  const std::size_t size = core_.modes.size();
  CoreVector error{};
  const auto miss = [&] {
    double sum = 0;
    for (std::size_t i = 0; i < size; ++i) {
      error[i] = fluxes_[i] + give[i] * currents_[i] - linear[i];
      sum += square(error[i]);
    }
    return sum;
  };
  const double enough = 1e-26 * std::inner_product(linear.begin(), linear.end(), linear.begin(), 0.0);
  move_to(linear);
  double missed = miss();
  for (int step = 0; step < most_steps && missed > enough; ++step) {
    const CoreMatrix<double> slopes = response(give);
    const CoreVector from = fluxes_;
    CoreVector change = error;
    for (std::size_t i = 0; i < size; ++i)
      change[i] -= give[i] * std::inner_product(error.begin(), error.end(), slopes[i].begin(), 0.0);
    const double before = missed;
    for (int halving = 0; halving < 20 && !(missed < before); ++halving) {
      CoreVector to = from;
      for (std::size_t i = 0; i < size; ++i) to[i] -= std::ldexp(change[i], -halving);
      move_to(to);
      missed = miss();
    }
    if (!(missed < before)) break;  // only rounding is left
  }
}

}  // namespace chokesmith
