#include "netlist/synthesis.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "netlist/foster.hpp"
#include "support/series.hpp"
#include "support/text.hpp"

namespace chokesmith {
namespace {

constexpr const char* reference_node = "ref";

std::string pin_node(std::size_t port) { return fmt::format("p{}", port + 1); }

/// Returns the node at its far end.
std::string add_resistance(double ohms, const std::string& from, const std::string& label, Circuit& circuit) {
  // A simulator stamps a resistor as a conductance, and a huge one rounds away its neighbours. H does not.
  constexpr double least_resistor = 1e-3;
  std::string to = label + "_core";
  if (ohms >= least_resistor) {
    circuit.elements.push_back({"R" + label + "_dc", {from, to}, ohms});
  } else {
    circuit.elements.push_back({"V" + label + "_dc", {from, label + "_dc"}});
    circuit.elements.push_back({"H" + label + "_dc", {label + "_dc", to}, ohms, {"V" + label + "_dc"}});
  }
  return to;
}

void add_one_port(const OnePort& port, std::string from, const std::string& to, const std::string& label,
                  Circuit& circuit) {
  if (port.bypass != 0) circuit.elements.push_back({"C" + label + "_bypass", {from, to}, port.bypass});
  if (port.admittance.is_zero()) return;
  if (port.resistance != 0) from = add_resistance(port.resistance, from, label, circuit);
  place(foster_network(port.admittance, Immittance::admittance), from, to, label, circuit);
}

void add_mode(const Mode& mode, const std::string& reference, Circuit& circuit) {
  // With gains of sqrt(2) t, the network is the impedance 2 / y: for a series mode, that of one winding.
  const double gain = std::sqrt(2.0);
  const std::string label = lower_case(mode.name);
  const std::size_t first = circuit.elements.size();
  const std::string sense = "V" + label;
  std::string node = ground;
  for (std::size_t i = 0; i < mode.taps.size(); ++i) {
    const Tap& tap = mode.taps[i];
    const std::string minus = tap.minus ? pin_node(*tap.minus) : reference;
    const std::string next = fmt::format("{}_e{}", label, i + 1);
    circuit.elements.push_back(
        {fmt::format("E{}_{}", label, i + 1), {next, node, pin_node(tap.plus), minus}, gain * tap.weight});
    circuit.elements.push_back(
        {fmt::format("F{}_{}", label, i + 1), {pin_node(tap.plus), minus}, gain * tap.weight, {sense}});
    node = next;
  }
  circuit.elements[first].comment = "mode " + mode.name;
  const std::string top = label + "_in";
  circuit.elements.push_back({sense, {node, top}});
  add_one_port(0.5 * mode.port, top, ground, label, circuit);
}

}  // namespace

std::vector<std::size_t> parse_pin_order(std::string_view text, const Model& model) {
  const std::size_t ports = modal_network(model).pins;
  const Choke* choke = std::get_if<Choke>(&model.device);
  std::vector<std::size_t> order;
  if (choke != nullptr && text == "windings") {
    for (const Winding& winding : choke->windings) order.insert(order.end(), {winding.start, winding.end});
  } else if (choke != nullptr && text == "sides") {
    for (const Winding& winding : choke->windings) order.push_back(winding.start);
    for (const Winding& winding : choke->windings) order.push_back(winding.end);
  } else {
    for (const std::string_view number : split(text, ", "))
      order.push_back(parse_count(number).value_or(0) - 1);
  }
  if (!std::ranges::is_permutation(order, indices(ports))) {
    throw InputError(
        fmt::format("--pins is {}; list each of the ports 1 to {} once, in the order of the pins{}",
                    excerpt(text), ports, choke != nullptr ? ", or write 'windings' or 'sides'" : ""));
  }
  return order;
}

std::optional<Pinout> pinout_of(const Circuit& circuit, std::size_t ports) {
  Pinout pinout{.reference_pin = circuit.pins.size() == ports + 1 && circuit.pins.back() == reference_node};
  for (std::size_t i = 0; i + (pinout.reference_pin ? 1 : 0) < circuit.pins.size(); ++i) {
    const std::string& pin = circuit.pins[i];
    pinout.order.push_back(pin.starts_with('p') ? parse_count(pin.substr(1)).value_or(0) - 1 : ports);
  }
  if (!std::ranges::is_permutation(pinout.order, indices(ports))) return std::nullopt;
  return pinout;
}

Circuit synthesize(const Model& model, const Pinout& pinout) {
  const ModalNetwork network = modal_network(model);
  Circuit circuit{model.name};
  for (const std::size_t port : pinout.order.empty() ? indices(network.pins) : pinout.order) {
    circuit.pins.push_back(pin_node(port));
  }
  if (pinout.reference_pin) circuit.pins.emplace_back(reference_node);
  if (const Part* part = std::get_if<Part>(&model.device)) {
    add_one_port(part->port, pin_node(0), pin_node(1), "y", circuit);
    return circuit;
  }
  for (const Mode& mode : network.modes) {
    if (!mode.port.is_open()) add_mode(mode, pinout.reference_pin ? reference_node : ground, circuit);
  }
  return circuit;
}

}  // namespace chokesmith
