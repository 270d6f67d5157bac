#pragma once

// Modified nodal analysis of a flat linear circuit:
//
//     (G + s C) x = b
//
// x holds the node voltages, then a current for each V, E, H and L, flowing from its first node to its second.
// A row for a node says that the currents leaving it add up to zero; a row for a branch gives its voltage.

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "measurement/network.hpp"
#include "netlist/circuit.hpp"
#include "solver/sparse_lu.hpp"

namespace chokesmith {

/// Every analysis throws InputError, naming a node or element, if the circuit is singular.
class Mna {
 public:
  /// `circuit` has no X elements: see flatten().
  explicit Mna(Circuit circuit);

  /// The unknowns with every source at its DC value.
  std::vector<Complex> dc();

  /// The unknowns with every source at its AC amplitude.
  std::vector<Complex> ac(double hz);

  /// The voltages at `nodes` when one ampere is fed into each of them in turn, with all sources at zero.
  ComplexMatrix impedances(const std::vector<std::string>& nodes, double hz);

  /// Where a result holds the voltage of a node other than ground, or the current of a V, E, H or L.
  [[nodiscard]] std::size_t voltage(const std::string& node) const;
  [[nodiscard]] std::size_t current(const std::string& element) const;

 private:
  void number_unknowns();
  void stamp(const Element& element);
  void stamp_coupling(const Element& element);
  [[nodiscard]] const Element& referred(const Element& from, const std::string& name, char kind) const;
  [[nodiscard]] int node(const std::string& name) const;
  void add(int row, int column, double g, double c = 0);
  [[nodiscard]] ComplexMatrix sources(double Element::*amount) const;
  ComplexMatrix solve(double hz, const ComplexMatrix& right);

  Circuit circuit_;
  std::unordered_map<std::string, int> nodes_;
  std::unordered_map<std::string, int> branches_;
  std::unordered_map<std::string, const Element*> elements_;
  std::vector<std::string> descriptions_;  ///< of each unknown
  std::vector<SparseLu::Entry> entries_;
  std::unique_ptr<SparseLu> lu_;
  bool checked_at_dc_ = false;
  bool checked_in_ac_ = false;
};

/// The S-parameters of a subcircuit, with each pin a 50 ohm port against ground. A frequency may be 0.
Network sweep(const Circuit& subcircuit, const std::vector<Circuit>& library, const std::vector<double>& hz);

}  // namespace chokesmith
