#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/network_files.hpp"
#include "measurement/data_passivity.hpp"
#include "models/model_file.hpp"
#include "support/quantity.hpp"

namespace chokesmith::cli {
namespace {

void check_model(const Model& model, Outcome& outcome) {
  const std::vector<ModeViolation> violations = passivity_violations(modal_network(model));
  outcome.yes = violations.empty();
  outcome.line("Verdict", outcome.yes ? "passive: proven at all frequencies" : "not passive");
  Json listed = Json::array();
  for (const auto& [mode, violation] : violations) {
    outcome.line("Mode " + mode, describe(violation));
    listed.append(Json::object({{"mode", mode},
                                {"band_hz", std::vector{violation.band.low, violation.band.high}},
                                {"worst_hz", violation.worst_hz},
                                {"cause", describe(violation)}}));
  }
  if (const Choke* choke = std::get_if<Choke>(&model.device)) {
    for (const std::string& fault : dc_faults(*choke)) outcome.warnings.push_back("at DC " + fault);
  }
  outcome.json = Json::object({{"passive", outcome.yes}, {"violations", listed}});
}

void check_data(const Network& network, double allowance, Outcome& outcome) {
  constexpr std::size_t most_printed = 10;
  const DataPassivity result = check_passivity(network, allowance);
  outcome.yes = result.passive();
  outcome.line(
      "Verdict",
      outcome.yes
          ? fmt::format("passive at each of its {} frequencies; samples say nothing of others", network.size())
          : fmt::format("not passive at {} of its {} frequencies", result.active_samples, network.size()));
  outcome.line("Largest gain", fmt::format("a singular value of {:.7g} at {} (line {})", result.largest_gain,
                                           format_quantity(network.hz[result.worst_sample], "Hz"),
                                           network.location(result.worst_sample).line));
  outcome.line("Reciprocity", fmt::format("S differs from its transpose by at most {:.2g}", result.asymmetry));
  Json listed = Json::array();
  for (std::size_t i = 0; i < result.violations.size(); ++i) {
    const auto& [band, worst_hz, gain] = result.violations[i];
    if (i < most_printed)
      outcome.line("Active", fmt::format("{}, by up to {}", describe(band), format_percent(gain - 1)));
    listed.append(Json::object(
        {{"band_hz", std::vector{band.low, band.high}}, {"worst_hz", worst_hz}, {"singular_value", gain}}));
  }
  if (result.violations.size() > most_printed) {
    outcome.line(
        "", fmt::format("and in {} more bands, which --json lists", result.violations.size() - most_printed));
  }
  outcome.json = Json::object({{"passive", outcome.yes},
                               {"largest_singular_value", result.largest_gain},
                               {"worst_hz", network.hz[result.worst_sample]},
                               {"asymmetry", result.asymmetry},
                               {"violations", listed}});
}

void run_check(const Arguments& arguments, Outcome& outcome) {
  const Path input = arguments.text("FILE");
  const std::string extension = extension_of(input);
  if (extension == ".lib" || extension == ".cir" || extension == ".sub") {
    throw InputError({input.string()},
                     "check takes a model file or Touchstone data; for a subcircuit that fit wrote, "
                     "check the .json beside it, and verify compares the two");
  }
  if (extension == ".json") {
    arguments.forbid({"--tolerance", "--fmin", "--fmax"},
                     "is for data: a model is proven exactly, at all frequencies");
    return check_model(read_model(input), outcome);
  }
  check_data(read_network_in_band(input, arguments, outcome),
             arguments.positive("--tolerance", "").value_or(1e-9), outcome);
}

}  // namespace

Command check_command() {
  return {
      "check", "Say whether a model or measured data is passive, and where it is not", "check choke.json",
      std::vector<Option>{{"FILE", "", "MODEL.json, or a Touchstone file", true},
                          {"--fmin", "HZ", "For data: ignore what is below"},
                          {"--fmax", "HZ", "For data: ignore what is above"},
                          {"--tolerance", "X", "For data: the gain to put down to rounding or noise (1e-9)"}} +
          network_input_options(),
      run_check};
}

}  // namespace chokesmith::cli
