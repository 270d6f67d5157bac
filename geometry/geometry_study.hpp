// The keys of a choke's geometry file, which docs/geometry.md lists.
#pragma once

#include <optional>

#include "geometry/material.hpp"
#include "geometry/toroid.hpp"
#include "support/toml.hpp"

namespace chokesmith {

/// What a design sweep puts in place of the file's own values.
struct Variation {
  std::optional<std::size_t> turns{};
  std::optional<double> wire{};
  std::optional<std::size_t> stack{};
  double scale = 1;  ///< of the core; the case keeps its walls
};

/// Its turns are not yet known to fit: see require_turns.
Toroid toroid_in(const Toml& study, const Variation& variation = {});

Material material_in(const Toml& study, Warnings& warnings);

/// A length with its unit. A bare number is in metres, and is refused if it is more likely in millimetres.
double length_in(const Toml& value);

inline double awg_diameter(double gauge) { return 0.127e-3 * std::pow(92, (36 - gauge) / 39); }

}  // namespace chokesmith
