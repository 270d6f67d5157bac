// Many variations of one choke, and the smallest that meets a mask.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "geometry/geometry_study.hpp"

namespace chokesmith {

struct SweptDesign {
  Variation variation;
  Toroid toroid;
  std::string problem{};  ///< why it has no figures
  std::vector<double> common_ohms{};
  double inductance = 0;  ///< of a winding in each mode, at 10 kHz
  double leakage = 0;
  double resonance = infinity;  ///< where the common mode first turns capacitive
  double loss = 0;              ///< in the copper of all windings
  double margin = infinity;     ///< the least above the mask, in dB
};

struct DesignSweep {
  std::vector<double> hz;
  std::vector<SweptDesign> designs{};
  std::vector<double> mask_hz{};
  std::vector<double> mask_ohms{};
  double amperes = 1;
  double most_loss = infinity;

  std::optional<std::size_t> best{};  ///< by volume; or if none meets the mask, the nearest
};

/// From the study's [sweep] table. Ctrl-C ends it with the designs so far.
DesignSweep sweep_designs(const Toml& study, const Material& material, const Band& band);

}  // namespace chokesmith
