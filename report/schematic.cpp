#include "report/schematic.hpp"

#include <algorithm>
#include <string>

#include <fmt/format.h>

#include "report/markup.hpp"

namespace chokesmith {
namespace {

constexpr double line_y = 50;
constexpr double neutral_y = 150;

void draw_shunt(Drawing& svg, double x, double from, double to, double middle) {
  svg.path(fmt::format("M{0} {1}V{2}m-11 0h22m-22 7h22m-11 0V{3}", x, from, middle - 3.5, to));
  svg.circle(x, from, 2.5, "#222");
}

void draw_slot(Drawing& svg, PartKind kind, double x) {
  if (kind == PartKind::x) {
    draw_shunt(svg, x, line_y, neutral_y, 100);
    svg.circle(x, neutral_y, 2.5, "#222");
    return;
  }
  for (const double y : {line_y, neutral_y}) {
    if (kind == PartKind::y) {
      const double own = y == line_y ? x - 15 : x + 15;
      draw_shunt(svg, own, y, 200, 178);
      svg.path(fmt::format("M{} 200h20m-16 4h12m-9 4h6", own - 10));
    } else {
      svg.box(x - 28, y - 2, 56, 4, "#fff", "none");
      svg.path(fmt::format("M{0} {1}a7 9 0 0 {2} 14 0a7 9 0 0 {2} 14 0a7 9 0 0 {2} 14 0a7 9 0 0 {2} 14 0",
                           x - 28, y, y == line_y ? 0 : 1));
      svg.circle(x - 32, y + (y == line_y ? 13 : -13), 2, "#222");
      svg.path(fmt::format("M{} {}h56", x - 28, y == line_y ? 97 : 103));
    }
  }
}

}  // namespace

std::string draw_filter(const Filter& filter) {
  const double width = 140 + 95 * static_cast<double>(std::ranges::count_if(
                                      filter.slots, [](const CataloguePart* part) { return part != nullptr; }));
  Drawing svg(width, 220, "The filter");
  for (const double y : {line_y, neutral_y}) {
    svg.line(30, y, width - 30, y);
    svg.text(22, y + 4, y == line_y ? "L" : "N", "end");
  }
  svg.text(5, 104, "device", "start");
  svg.text(width - 5, 104, "supply", "end");
  double x = 22;
  for (std::size_t slot = 0; slot < slot_count; ++slot) {
    if (filter.slots.at(slot) == nullptr) continue;
    draw_slot(svg, kind_of_slot(slot), x += 95);
    svg.text(x, 32, filter.slots.at(slot)->name);
  }
  return svg.finish();
}

}  // namespace chokesmith
