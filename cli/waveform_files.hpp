#pragma once

#include <vector>

#include "cli/command.hpp"
#include "measurement/waveform.hpp"

namespace chokesmith::cli {

std::vector<Option> waveform_input_options();

/// The file that WAVE names, with the channels and the part that the options choose.
Waveform waveform_from(const Arguments& arguments, Outcome& outcome);

}  // namespace chokesmith::cli
