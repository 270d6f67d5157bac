#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "models/multiport.hpp"
#include "models/part.hpp"

namespace chokesmith {

/// A noise source: a passive impedance, with a voltage in series with each of its one or two terminals. Its
/// last pin is their return.
struct Source {
  std::variant<Part, Multiport> impedance;
  std::vector<double> hz{};
  /// For each terminal, the open-circuit peak amplitudes. The first's phase is unknown, and the second's counts
  /// from it.
  std::vector<std::vector<Complex>> volts{};
  std::optional<double>
      switching_hz{};  ///< if known, the noise is lines at its harmonics; otherwise an envelope

  [[nodiscard]] std::size_t ports() const {
    return std::holds_alternative<Part>(impedance) ? 1 : std::get<Multiport>(impedance).ports();
  }
  [[nodiscard]] ComplexMatrix admittance(double at) const;
  /// Between the samples, along straight lines on logarithmic axes. Zero outside their band.
  [[nodiscard]] std::vector<Complex> volts_at(double at) const;
};

/// The impedance alone.
ModalNetwork modal_network(const Source& source);

/// Z_L, Z_N and Z_T of Sanchez's thesis, equation (3.1), or in the modal form Z_CM, Z_DM and Z_TM, equation
/// (3.6).
struct PiNetwork {
  Complex first;
  Complex second;
  Complex between;
};

PiNetwork pi_network(const ComplexMatrix& admittance);
PiNetwork modal_pi_network(const ComplexMatrix& admittance);

}  // namespace chokesmith
