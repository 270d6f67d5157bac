// The parameters of single turns, from sections III and IV of Kovacic et al., "Analytical Wideband Model of a
// Common-Mode Choke".
#pragma once

#include "geometry/toroid.hpp"

namespace chokesmith {

/// Outside the wire, the leakage inductance is air + image (mu - 1) / (mu + 1).
struct Leakage {
  double air = 0;
  double image = 0;
};

/// Between two turns this far apart, the shorter way round: equations (14), (18), (24) and (25).
Leakage leakage_between(const Toroid& toroid, double angle);

/// The wire's own impedance over one turn, with skin effect: equation (13), with its real part.
Complex wire_impedance(const Toroid& toroid, double hz);

/// Equations (30) to (35), and (38) to (41).
double turn_to_turn_capacitance(const Toroid& toroid);
double turn_to_core_capacitance(const Toroid& toroid);

}  // namespace chokesmith
