#include "fitting/copper.hpp"

#include <algorithm>
#include <cmath>

namespace chokesmith {
namespace {

/// Weighted means of the impedance over a band.
struct MeanImpedance {
  double data_resistance = 0;
  Complex model;
  double deviation = infinity;  ///< of the data's resistance; infinite if the band has no sample
};

MeanImpedance mean_impedance(const Samples& samples, const OnePort& fitted, double above_hz, double up_to_hz) {
  MeanImpedance sum;
  double weight = 0;
  for (const Sample& sample : samples) {
    if (sample.hz > up_to_hz) break;
    if (sample.hz <= above_hz) continue;
    const Complex z = 1.0 / fitted(laplace(sample.hz));
    const double per_ohm = 2 * standard_reference / std::norm(z + standard_reference);  // of the reflection
    const double precision =
        square(per_ohm) / (square(sample.noise) + square(default_tolerance * sample.scale));
    sum.data_resistance += precision * (1.0 / sample.admittance()).real();
    sum.model += precision * z;
    weight += precision;
  }
  if (!(weight > 0)) return {};
  return {sum.data_resistance / weight, sum.model / weight, 1 / std::sqrt(weight)};
}

}  // namespace

std::optional<double> resistance_at_low_end(const Samples& samples, const OnePort& fitted) {
  const double lowest = samples[0].hz;
  const MeanImpedance first = mean_impedance(samples, fitted, 0, 1.5 * lowest);
  const MeanImpedance next = mean_impedance(samples, fitted, 1.5 * lowest, 3 * lowest);
  double loss = first.model.real() - fitted.resistance;
  if (0 < first.model.imag() && first.model.imag() < next.model.imag()) {
    // Below resonance a winding's loss grows at least as fast as the skin effect's, which is three times its
    // own rise from the first band to the next. A loss that the data's rise does not bear out is copper.
    const double rise =
        next.data_resistance - first.data_resistance + 2 * std::hypot(first.deviation, next.deviation);
    loss = std::min(loss, 4 * std::max(rise, 0.0));
  }
  const double resistance = first.data_resistance - loss;
  if (!(std::abs(resistance - fitted.resistance) > std::max(5 * first.deviation, 0.2 * fitted.resistance)))
    return std::nullopt;
  return resistance;
}

}  // namespace chokesmith
