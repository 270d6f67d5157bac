// Small operations on lists of numbers.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "support/numbers.hpp"

namespace chokesmith {

/// `value` of each item.
template <typename Items, typename Value>
auto each(const Items& items, const Value& value) {
  std::vector<std::decay_t<std::invoke_result_t<const Value&, decltype(*std::begin(items))>>> values;
  values.reserve(std::size(items));
  for (const auto& item : items) values.push_back(std::invoke(value, item));
  return values;
}

/// 0, 1, ..., count - 1.
inline std::vector<std::size_t> indices(std::size_t count) {
  std::vector<std::size_t> values(count);
  std::iota(values.begin(), values.end(), 0);
  return values;
}

/// The upper of the two middle values; 0 of none.
inline double median(std::vector<double> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::ranges::nth_element(values, middle);
  return *middle;
}

/// How many of the rising values are at most `top`.
inline std::size_t count_up_to(const std::vector<double>& rising, double top) {
  return static_cast<std::size_t>(std::ranges::upper_bound(rising, top) - rising.begin());
}

/// Along straight lines between the points of rising `x`, and level beyond its ends.
template <typename T>
T interpolate(const std::vector<double>& x, const std::vector<T>& y, double at) {
  const auto k = count_up_to(x, at);
  if (k == 0 || k == x.size()) return k == 0 ? y.front() : y.back();
  return y[k - 1] + (y[k] - y[k - 1]) * ((at - x[k - 1]) / (x[k] - x[k - 1]));
}

}  // namespace chokesmith
