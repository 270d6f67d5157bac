#pragma once

// A linear circuit, as SPICE describes one. Names are compared as they are; the reader puts them in lower case.

#include <cstddef>
#include <string>
#include <vector>

#include "support/error.hpp"

namespace chokesmith {

constexpr const char* ground = "0";

/// The first letter of the name gives the kind, and what the other members hold:
///
///     R, L, C   two nodes                       value: ohm, henry, farad
///     V, I      plus and minus node             value: DC; `ac`: the AC amplitude
///     E, G      plus, minus, two sensing nodes  value: gain
///     F, H      plus and minus node             value: gain; `refers`: the V source whose current is sensed
///     K         no nodes                        value: coupling; `refers`: two or more inductors
///     X         a node for each pin             `refers`: the subcircuit
///
/// An element that is not linear, or is in one simulator's own words, has those in `text`, after its nodes.
struct Element {
  std::string name;
  std::vector<std::string> nodes;
  double value = 0;
  std::vector<std::string> refers{};
  double ac = 0;
  std::string comment{};  ///< written on a line above the element
  std::size_t line = 0;   ///< in the file it was read from
  std::string text{};

  /// The first letter, in upper case.
  [[nodiscard]] char kind() const;
};

/// A subcircuit, or with no pins a whole circuit.
struct Circuit {
  std::string name;
  std::vector<std::string> pins{};
  std::vector<Element> elements{};
  std::string file{};  ///< where it was read, for messages

  [[nodiscard]] Location location(const Element& element) const { return {file, element.line}; }
};

/// `top` with every X element replaced by the contents of its subcircuit, which is found in `library`. Node n
/// of instance x1 becomes "x1.n", and its element r1 "r.x1.r1". Throws InputError for an unknown subcircuit, a
/// wrong pin count, a subcircuit that contains itself, and past the limits of depth and size.
Circuit flatten(const Circuit& top, const std::vector<Circuit>& library);

/// A flat circuit with numbers for its inner nodes and elements, which any SPICE takes, and no sources of its
/// own.
Circuit with_plain_names(const Circuit& flat, const std::string& name);

}  // namespace chokesmith
