// From the N-port of the circuit of turns to a small model. The ports are start 1, end 1, start 2, ...
#pragma once

#include "models/choke.hpp"

namespace chokesmith {

/// The samples are exact, so each mode is fitted relative to its own impedance, even at a sharp resonance.
Choke reduce_to_choke(const Network& turns, double resistance);

/// The largest difference of the open-, common- or differential-mode impedance up to 30 MHz, in dB.
double reduction_error(const Network& turns, const Network& model);

/// That error for the best possible choke model, which is the same from both sides.
double asymmetry_error(const Network& turns);

}  // namespace chokesmith
