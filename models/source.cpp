#include "models/source.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace chokesmith {

ComplexMatrix Source::admittance(double at) const {
  if (const Multiport* network = std::get_if<Multiport>(&impedance)) return network->admittance(angular(at));
  ComplexMatrix y(1, 1);
  y(0, 0) = std::get<Part>(impedance).port(laplace(at));
  return y;
}

std::vector<Complex> Source::volts_at(double at) const {
  std::vector<Complex> found(ports());
  if (hz.empty() || at < hz.front() * (1 - 1e-9) || at > hz.back() * (1 + 1e-9)) return found;
  const std::size_t above =
      std::min(static_cast<std::size_t>(std::ranges::upper_bound(hz, at) - hz.begin()), hz.size() - 1);
  const std::size_t below = above - std::min<std::size_t>(above, 1);
  const double share =
      above > below ? std::clamp(std::log(at / hz[below]) / std::log(hz[above] / hz[below]), 0.0, 1.0) : 0;
  for (std::size_t port = 0; port < found.size(); ++port) {
    const Complex from = volts[port][below] + 1e-30;
    found[port] = from * std::pow((volts[port][above] + 1e-30) / from, share);
  }
  return found;
}

ModalNetwork modal_network(const Source& source) {
  if (const Part* part = std::get_if<Part>(&source.impedance)) return modal_network(*part);
  ModalNetwork network = modal_network(std::get<Multiport>(source.impedance));
  for (Mode& mode : network.modes) {
    for (Tap& tap : mode.taps) tap.minus = tap.minus.value_or(network.pins);
  }
  ++network.pins;
  return network;
}

PiNetwork pi_network(const ComplexMatrix& admittance) {
  const Complex mutual = (admittance(0, 1) + admittance(1, 0)) / 2.0;
  return {1.0 / (admittance(0, 0) + mutual), 1.0 / (admittance(1, 1) + mutual), -1.0 / mutual};
}

PiNetwork modal_pi_network(const ComplexMatrix& admittance) {
  // V_L = V_CM + V_DM / 2 and V_N = V_CM - V_DM / 2; I_CM is the sum of the currents, and I_DM half their
  // difference.
  const Complex mutual = admittance(0, 1) + admittance(1, 0);
  ComplexMatrix modal(2, 2);
  modal(0, 0) = admittance(0, 0) + admittance(1, 1) + mutual;
  modal(1, 1) = (admittance(0, 0) + admittance(1, 1) - mutual) / 4.0;
  modal(0, 1) = modal(1, 0) = (admittance(0, 0) - admittance(1, 1)) / 2.0;
  return pi_network(modal);
}

}  // namespace chokesmith
