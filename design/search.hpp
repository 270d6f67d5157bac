// The best filters in a catalogue. A seeded local search finds good ones. Branch and bound then goes through
// all that could be better, from the fewest parts upwards, until it has seen them all or spent its budget. No
// result depends on the threads.
#pragma once

#include <vector>

#include "design/filter.hpp"

namespace chokesmith {

struct RankedFilter {
  Filter filter;
  double margin = 0;
};

struct SearchResult {
  std::vector<RankedFilter> best;  ///< up to five that pass; or else the nearest miss alone
  bool exhaustive = true;
};

/// Ctrl-C ends it with the best so far.
SearchResult search_catalogue(const DesignProblem& problem, std::size_t budget = 30'000'000);

}  // namespace chokesmith
