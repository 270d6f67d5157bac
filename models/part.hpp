#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/modal_network.hpp"

namespace chokesmith {

/// A capacitor, inductor, bead or resistor: one mode, between two pins.
struct Part {
  enum class Kind { capacitor, inductor, resistor };

  OnePort port;

  /// By what it does at DC.
  [[nodiscard]] Kind kind() const;
  [[nodiscard]] std::string kind_name() const;
  /// Infinite for a capacitor.
  [[nodiscard]] double dc_resistance() const;
};

ModalNetwork modal_network(const Part& part);

/// The first frequency in `band` at which the reactance changes sign: from inductive to capacitive for a
/// parallel resonance, or the other way round.
std::optional<double> first_resonance(const OnePort& port, const Band& band, bool parallel);

/// A figure that a datasheet would quote.
struct PartFigure {
  std::string name;  ///< C, ESR, ESL, L, R or SRF
  double value = 0;
  std::string unit;
  std::string where;
};

/// Only those that `band` shows.
std::vector<PartFigure> part_figures(const Part& part, const Band& band);

}  // namespace chokesmith
