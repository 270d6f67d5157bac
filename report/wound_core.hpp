#pragma once

#include <string>

#include "geometry/toroid.hpp"

namespace chokesmith {

/// The choke from above and in section, to scale, as SVG.
std::string draw_wound_core(const Toroid& toroid);

}  // namespace chokesmith
