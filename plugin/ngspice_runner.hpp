#pragma once

// Drives libngspice. The library is loaded in a child process, in an empty folder: it keeps state between
// decks, may exit or hang, and runs any .spiceinit that it finds.

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "support/files.hpp"
#include "support/numbers.hpp"

namespace chokesmith {

struct Analysis {
  std::string command;              ///< such as "op" or "ac dec 10 1 1e9"
  std::vector<std::string> probes;  ///< vector names: nodes, "frequency" or "time"
};

/// The values of each probe, in the order asked for.
using Traces = std::vector<std::vector<Complex>>;

/// Runs the analyses on `statements`, which have no title and no .end, and which ngspice will obey: pass only
/// what we wrote or what the SPICE reader has passed. Throws Rejection on any error or warning. Most of
/// ngspice's failures show only in its messages, and some leave wrong values behind.
std::vector<Traces> run_ngspice(const std::vector<std::string>& statements,
                                const std::vector<Analysis>& analyses,
                                const std::optional<Path>& code_model = {},
                                std::chrono::seconds limit = std::chrono::seconds(120));

}  // namespace chokesmith
