// Continuous values for a filter's parts, which may differ between the lines and so use mode conversion: the
// second method of Sanchez's thesis, here by differential evolution.
#pragma once

#include "design/search.hpp"

namespace chokesmith {

/// From a balanced start, the filter of its shape that passes with the least mean factor on its parts' values,
/// or else the nearest miss.
RankedFilter evolve(const DesignProblem& problem, const Filter& start, bool unbalanced);

struct Sensitivity {
  double least_margin = infinity;
  double yield = 0;
};

/// From 200 seeded draws. Each capacitor varies on its own, and a choke's windings together.
Sensitivity sensitivity_of(const DesignProblem& problem, const Filter& filter);

/// Of all its values against the catalogue's.
double mean_scale(const Filter& filter);

}  // namespace chokesmith
