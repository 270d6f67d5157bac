// Circuit symbols. Each lies along the x axis, from `x` to `x` + `length`.
#pragma once

#include <string>

#include "models/model.hpp"
#include "report/markup.hpp"

namespace chokesmith {

void draw_inductor(Drawing& svg, double x, double y, double length);
void draw_capacitor(Drawing& svg, double x, double y, double length);
void draw_resistor(Drawing& svg, double x, double y, double length);

/// The model's symbol, with its pins numbered.
std::string pin_drawing(const Model& model);

}  // namespace chokesmith
