#include "tests/helpers/tables.hpp"

#include <functional>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "support/series.hpp"

namespace chokesmith::test {

std::string as_csv(const Curve& curve, bool transmission) {
  std::string text = fmt::format("Frequency (Hz),{}{}\n", transmission ? "S21 (dB)" : "|Z| (ohm)",
                                 curve.has_phase ? ",Phase (deg)" : "");
  for (std::size_t k = 0; k < curve.size(); ++k) {
    const Complex value = curve.values[k];
    text += fmt::format("{},{}{}\n", curve.hz[k], transmission ? decibels(value) : std::abs(value),
                        curve.has_phase ? fmt::format(",{}", std::arg(value) * 180 / pi) : "");
  }
  return text;
}

Curve sampled(const std::function<Complex(Complex s)>& value, const std::vector<double>& hz, bool with_phase) {
  return {hz, each(hz, [&](double f) { return with_phase ? value(laplace(f)) : std::abs(value(laplace(f))); }),
          with_phase};
}

}  // namespace chokesmith::test
