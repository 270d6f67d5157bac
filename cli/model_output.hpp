#pragma once

// How every command that makes a model ends: the files, and the lines about the model itself.

#include "cli/command.hpp"
#include "models/model.hpp"
#include "support/files.hpp"

namespace chokesmith::cli {

std::vector<Option> model_output_options();

/// From --name, or else from the name of the output or of `input`.
std::string model_name(const Arguments& arguments, const Path& input);

/// Describes the model, and writes the subcircuit that -o names with the model file beside it.
void deliver(const Model& model, const std::vector<Path>& inputs, const Arguments& arguments, Outcome& outcome);

/// Exit status 1, with the reason, if --tolerance was given and `error` is above it.
void judge_tolerance(double error, const Arguments& arguments, Outcome& outcome);

}  // namespace chokesmith::cli
