#pragma once

#include "netlist/circuit.hpp"

namespace chokesmith {

/// Throws InputError, naming the nodes, if the wiring of a flat circuit alone makes its equations singular: a
/// group of nodes with no path to ground, or a loop of voltage sources. At DC capacitors are no path, and
/// inductors close loops. Rounding would hide these from the factorisation, which then returns numbers that
/// mean nothing.
void require_solvable(const Circuit& circuit, bool at_dc);

struct WiringFault {
  Location where;
  std::string problem;
};

/// The first few of each kind that require_solvable would throw at.
std::vector<WiringFault> wiring_faults(const Circuit& circuit, bool at_dc);

}  // namespace chokesmith
