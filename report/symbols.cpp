#include "report/symbols.hpp"

#include <array>
#include <string>

#include <fmt/format.h>

#include "support/series.hpp"

namespace chokesmith {
namespace {

constexpr double symbol_left = 170;
constexpr double symbol_length = 220;

void draw_terminals(Drawing& svg, double y, std::size_t left, std::size_t right) {
  svg.circle(symbol_left, y, 3.5, "#fff");
  svg.circle(symbol_left + symbol_length, y, 3.5, "#fff");
  svg.text(symbol_left - 10, y + 4, fmt::format("pin {}", left + 1), "end");
  svg.text(symbol_left + symbol_length + 10, y + 4, fmt::format("pin {}", right + 1), "start");
}

std::string symbol_of(const Choke& choke) {
  Drawing svg(560, 50 * static_cast<double>(choke.windings.size()) + 10, "Pins");
  double y = 32;
  for (const Winding& winding : choke.windings) {
    for (const double offset : {27, 32}) {
      if (y > 50) svg.line(240, y - offset, 320, y - offset);
    }
    draw_inductor(svg, symbol_left, y, symbol_length);
    svg.circle(231, y - 10, 2.5, "#222");
    draw_terminals(svg, y, winding.start, winding.end);
    y += 50;
  }
  return svg.finish();
}

std::string symbol_of(const Part& part) {
  Drawing svg(560, 60, "Pins");
  std::array{draw_capacitor, draw_inductor, draw_resistor}.at(static_cast<std::size_t>(part.kind()))(
      svg, symbol_left, 30, symbol_length);
  draw_terminals(svg, 30, 0, 1);
  return svg.finish();
}

std::string box_symbol(const std::vector<std::size_t>& left, const std::vector<std::size_t>& right,
                       const std::string& text) {
  const double height = 28 * static_cast<double>(std::max<std::size_t>({left.size(), right.size(), 2}));
  Drawing svg(560, height + 20, "Pins");
  svg.box(symbol_left + 40, 10, symbol_length - 80, height, "#f4f4f4");
  svg.text(symbol_left + symbol_length / 2, 14 + height / 2, text);
  for (const bool on_left : {true, false}) {
    const double x = symbol_left + (on_left ? 0 : symbol_length);
    double y = 24;
    for (const std::size_t pin : on_left ? left : right) {
      svg.line(x, y, x + (on_left ? 40 : -40), y);
      svg.circle(x, y, 3.5, "#fff");
      svg.text(x + (on_left ? -10 : 10), y + 4, fmt::format("pin {}", pin + 1), on_left ? "end" : "start");
      y += 28;
    }
  }
  return svg.finish();
}

std::string symbol_of(const Multiport& network) {
  if (network.conductors.empty()) return box_symbol(indices(network.ports()), {}, "network");
  return box_symbol(each(network.conductors, &Winding::start), each(network.conductors, &Winding::end),
                    "network");
}

std::string symbol_of(const Source& source) {
  return box_symbol(indices(source.ports()), {source.ports()}, "noise source");
}

}  // namespace

void draw_inductor(Drawing& svg, double x, double y, double length) {
  const double turn = std::min(20.0, length / 5);
  const std::string arc = fmt::format("a{0} {0} 0 0 1 {1} 0", turn / 2, turn);
  svg.path(fmt::format("M{0} {1}h{2}{3}{3}{3}{3}h{2}", x, y, length / 2 - 2 * turn, arc));
}

void draw_capacitor(Drawing& svg, double x, double y, double length) {
  svg.path(fmt::format("M{0} {1}h{2}m0 -11v22m7 0v-22m0 11h{2}", x, y, length / 2 - 3.5));
}

void draw_resistor(Drawing& svg, double x, double y, double length) {
  svg.path(fmt::format("M{0} {1}h{2}m0 -6h32v12h-32zm32 6h{2}", x, y, length / 2 - 16));
}

std::string pin_drawing(const Model& model) {
  return std::visit([](const auto& device) { return symbol_of(device); }, model.device);
}

}  // namespace chokesmith
