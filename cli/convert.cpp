#include "cli/command.hpp"
#include "cli/network_files.hpp"

namespace chokesmith::cli {
namespace {

void run(const Arguments& arguments, Outcome& outcome) {
  const Path input = arguments.text("IN");
  write_network(read_network_in_band(input, arguments, outcome), std::nullopt, input, arguments, outcome);
}

}  // namespace

Command convert_command() {
  return {"convert", "Rewrite a Touchstone file; by default as version 1, S, RI, Hz, against 50 ohm",
          "convert vendor.ts -o plain.s4p",
          std::vector<Option>{{"IN", "", "A Touchstone 1.x or 2.x file", true},
                              {"--fmin", "HZ", "Leave out what is below"},
                              {"--fmax", "HZ", "Leave out what is above"}} +
              network_output_options() + network_input_options(),
          run};
}

}  // namespace chokesmith::cli
