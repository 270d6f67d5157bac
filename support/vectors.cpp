#include "support/vectors.hpp"

#include <array>
#include <cmath>
#include <span>

#include "support/wide.hpp"

namespace chokesmith {
namespace {

/// Summed in lanes, in an order that no width of register changes.
double lane_dot(const double* a, const double* b, std::size_t count) {
  constexpr std::size_t lanes = 16;
  std::array<double, lanes> s{};
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    for (std::size_t l = 0; l < lanes; ++l) s[l] += a[i + l] * b[i + l];
  }
  double rest = 0;
  for (; i < count; ++i) rest += a[i] * b[i];
  std::array<double, 4> part{};
  for (std::size_t l = 0; l < 4; ++l) part[l] = (s[l] + s[l + 8]) + (s[l + 4] + s[l + 12]);
  return rest + ((part[0] + part[2]) + (part[1] + part[3]));
}

void subtract_multiple(double factor, const double* __restrict a, double* __restrict from, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) from[i] -= factor * a[i];
}

}  // namespace

CHOKESMITH_WIDE double dot(std::span<const double> a, std::span<const double> b) {
  return lane_dot(a.data(), b.data(), a.size());
}

CHOKESMITH_WIDE void take_out(std::span<const double> units, std::span<double> v, std::span<double> amounts) {
  const double* unit = units.data();
  for (double& amount : amounts) {
    amount = lane_dot(unit, v.data(), v.size());
    subtract_multiple(amount, unit, v.data(), v.size());
    unit += v.size();
  }
}

CHOKESMITH_WIDE double make_unit(std::span<double> v) {
  const double length = std::sqrt(lane_dot(v.data(), v.data(), v.size()));
  const double factor = length > 0 ? 1 / length : 0;
  for (double& value : v) value *= factor;
  return length;
}

}  // namespace chokesmith
