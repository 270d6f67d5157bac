// A ladder from the source to the LISN: X and Y capacitors, then for each stage a choke and X and Y capacitors
// again.
#pragma once

#include <array>
#include <vector>

#include "design/problem.hpp"

namespace chokesmith {

constexpr std::size_t slot_count = 11;
constexpr PartKind kind_of_slot(std::size_t slot) { return static_cast<PartKind>(slot % 3); }

struct Filter {
  /// Null where there is none. A Y capacitor stands for one on each line.
  std::array<const CataloguePart*, slot_count> slots{};
  /// If not empty, for each slot the factor on the capacitance or inductance on line and neutral. An X
  /// capacitor has the first.
  std::vector<std::array<double, 2>> scales{};

  /// Part count, cost and volume.
  [[nodiscard]] std::array<double, 3> size() const;
  [[nodiscard]] double leakage(const DesignProblem& problem) const;
};

/// The peak voltages on the LISN at one frequency, over what the limit allows: line, neutral, common and
/// differential mode.
std::array<double, 4> excess_at(const DesignProblem& problem, const Filter& filter, std::size_t k);

/// Finds least margins, and tries first the frequencies at which earlier filters failed.
class MarginMeter {
 public:
  explicit MarginMeter(const DesignProblem& problem);

  /// In dB below the limit. It stops at the first frequency whose margin is below `floor`, and returns that
  /// one.
  double operator()(const Filter& filter, double floor = -infinity);

 private:
  const DesignProblem& problem_;
  std::vector<std::size_t> order_;
};

/// The spectrum at the receiver.
Emissions emissions_with(const DesignProblem& problem, const Filter& filter);

}  // namespace chokesmith
