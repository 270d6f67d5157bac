#include "report/wound_core.hpp"

#include <string>

#include <fmt/format.h>

#include "report/markup.hpp"

namespace chokesmith {

std::string draw_wound_core(const Toroid& toroid) {
  const Ring turn = toroid.turn();
  const double scale = std::min(150 / (turn.outer + toroid.wire), 300 / (turn.height + toroid.wire));
  const double thickness = std::max(scale * toroid.wire, 0.5);
  constexpr double middle = 180;
  Drawing svg(560, 385, "The wound core, to scale");
  for (const auto& [radius, fill] : {std::pair{toroid.casing.outer, "#e6e0cf"},
                                     {toroid.core.outer, "#777"},
                                     {toroid.core.inner, "#e6e0cf"},
                                     {toroid.casing.inner, "#fff"}})
    svg.circle(middle, middle, scale * radius, fill, "#555");
  for (std::size_t w = 0; w < toroid.windings; ++w) {
    const auto at = [&](std::size_t index, double pixels) {
      return Complex(middle, middle) + std::polar(pixels, toroid.angle(w, index));
    };
    for (std::size_t k = 0; k < toroid.turns; ++k) {
      const Complex from = at(k, scale * turn.inner);
      const Complex to = at(k, scale * turn.outer);
      const char* colour = w % 2 == 0 ? "#c8722c" : "#9c4a1a";
      svg.line(from.real(), from.imag(), to.real(), to.imag(), colour, thickness);
      for (const Complex end : {from, to}) svg.circle(end.real(), end.imag(), thickness / 2, colour, "none");
    }
    const Complex label = at(0, scale * turn.outer + thickness / 2 + 14);
    svg.text(label.real(), label.imag() + 4, std::to_string(2 * w + 1));
  }
  const auto section = [&](const Ring& ring, double grow, const char* fill) {
    svg.box(385 + scale * (ring.inner - turn.inner - grow), middle - scale * (ring.height / 2 + grow),
            scale * (ring.outer - ring.inner + 2 * grow), scale * (ring.height + 2 * grow), fill, "none");
  };
  section(turn, toroid.wire / 2, "#c8722c");
  section(turn, -toroid.wire / 2, "#fff");
  section(toroid.casing, 0, "#e6e0cf");
  section(toroid.core, 0, "#777");
  svg.text(280, 375,
           fmt::format("{:.1f} mm across and {:.1f} mm high; numbers mark the starts",
                       2e3 * turn.outer + 1e3 * toroid.wire, 1e3 * (turn.height + toroid.wire)));
  return svg.finish();
}

}  // namespace chokesmith
