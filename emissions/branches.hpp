#pragma once

#include <string>
#include <vector>

#include "emissions/component.hpp"

namespace chokesmith {

/// A two-terminal part across the sum of some pins' voltages, each with its weight.
struct TappedPart {
  Component part;
  std::vector<double> weights;
};

/// One part made of such branches.
Component component_of(const std::vector<TappedPart>& branches);

/// Builds one flat subcircuit from parts.
class Assembly {
 public:
  explicit Assembly(std::vector<std::string> pins) : top_{"top", std::move(pins)} {}

  void add(const Component& part, const std::vector<std::string>& nodes);
  /// The secondary of an ideal transformer, as a new node. It has the weighted sum of the voltages of `nodes`.
  std::string transformer(const std::vector<std::pair<std::string, double>>& nodes);
  [[nodiscard]] Circuit finish(const std::string& name) const {
    return with_plain_names(flatten(top_, library_), name);
  }

 private:
  Circuit top_;
  std::vector<Circuit> library_;
};

}  // namespace chokesmith
