// Modified nodal analysis of parts that are known only by their S-parameters, each with a voltage E in series
// with each pin:
//
//     (I - S) (V - E) = 50 (I + S) i
//
// The unknowns are the node voltages and the currents i into the pins. Every passive part has this form, ideal
// wires too.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/sparse_lu.hpp"
#include "support/error.hpp"

namespace chokesmith {

class BlockSystem {
 public:
  /// The nodes on each block's pins; "0" is ground.
  explicit BlockSystem(const std::vector<std::vector<std::string>>& blocks);

  struct Excitation {
    std::size_t block;
    std::vector<Complex> volts;
  };

  /// A column of unknowns for each excitation. Throws InputError, naming the node, if the system is singular.
  ComplexMatrix solve(const std::vector<const ComplexMatrix*>& s, const std::vector<Excitation>& excitations);

  /// Nothing for ground.
  [[nodiscard]] std::optional<std::size_t> voltage(const std::string& node) const;
  [[nodiscard]] std::size_t current(std::size_t block, std::size_t pin) const {
    return first_currents_[block] + pin;
  }

 private:
  std::vector<std::string> nodes_;
  std::vector<std::vector<std::optional<std::size_t>>> pins_;
  std::vector<std::size_t> first_currents_;  ///< and last the number of unknowns
  std::unique_ptr<SparseLu> lu_;
  std::vector<Complex> values_;
};

}  // namespace chokesmith
