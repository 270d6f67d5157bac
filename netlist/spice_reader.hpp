#pragma once

// Reads plain linear SPICE, such as we write: subcircuits of the elements in circuit.hpp, with numbers for
// values.

#include <string>
#include <string_view>
#include <vector>

#include "netlist/circuit.hpp"
#include "support/files.hpp"

namespace chokesmith {

struct SpiceLibrary {
  std::string file;
  std::vector<Circuit> subcircuits;

  /// The statements as the file spells them, without comments. Each has passed the reader, so a simulator that
  /// is given them runs no command.
  std::vector<std::string> statements;

  /// The subcircuit called `name`, in any letter case. With no name, the only one that no other uses.
  [[nodiscard]] const Circuit& find(std::string_view name) const;
};

/// Throws InputError, with the line, at anything else.
SpiceLibrary parse_spice(std::string_view text, const std::string& file);
SpiceLibrary read_spice(const Path& path);

}  // namespace chokesmith
