#pragma once

#include <string>

#include "design/filter.hpp"

namespace chokesmith {

/// The ladder, as SVG.
std::string draw_filter(const Filter& filter);

}  // namespace chokesmith
