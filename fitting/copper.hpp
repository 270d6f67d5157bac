// The resistance at DC, from samples that stop short of it.
#pragma once

#include <optional>

#include "fitting/one_port_fit.hpp"

namespace chokesmith {

/// A fit spreads the calibration's error over the band, and that can be far more than the copper. The lowest
/// frequencies are nearest to DC, so where they clearly show another resistance than the fit's, this is theirs.
/// It is negative if the data is active there.
std::optional<double> resistance_at_low_end(const Samples& samples, const OnePort& fitted);

}  // namespace chokesmith
