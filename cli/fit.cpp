#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/model_output.hpp"
#include "cli/network_files.hpp"
#include "fitting/choke_fit.hpp"
#include "support/text.hpp"

namespace chokesmith::cli {
namespace {

/// --windings holds either pairs of ports or, as a check, their number.
std::optional<Windings> given_windings(const Arguments& arguments, const Network& network) {
  if (!arguments.has("--windings")) return std::nullopt;
  const auto count = parse_count(arguments.text("--windings"));
  if (!count) return parse_windings(arguments.text("--windings"));
  if (2 * *count == network.ports()) return std::nullopt;
  throw InputError({network.file},
                   fmt::format("--windings is {}, which needs {} ports, and the port count is {}", *count,
                               2 * *count, network.ports()));
}

void describe_fit(const ChokeFit& fit, bool windings_given, Outcome& outcome) {
  const Windings& windings = fit.choke.windings;
  outcome.line("Windings", fmt::format("{} ({}; dotted port first)", describe(windings),
                                       windings_given ? "as given" : "found in the data"));
  if (windings.size() == 4) {
    outcome.line("", windings_given || fit.found.neighbours_known
                         ? fmt::format("in order round the core: {} is opposite {}", describe({windings[0]}),
                                       describe({windings[2]}))
                         : "all couple alike, so their order round the core does not matter");
  }
  outcome.line("Band", fmt::format("{}, {} frequencies", describe(fit.band), fit.samples));
  outcome.line("Modes", "name  poles  error in S  if it need not be passive");
  Json modes = Json::array();
  for (const auto& [name, mode] : fit.modes) {
    const std::size_t poles = mode.port.admittance.order();
    outcome.line("", fmt::format("{:4}{:7}{:12.1e}{:9.1e}", name, poles, mode.error, mode.unconstrained_error));
    modes.append(Json::object({{"name", name},
                               {"poles", poles},
                               {"error", mode.error},
                               {"unconstrained_error", mode.unconstrained_error}}));
  }
  outcome.json.set("modes", modes);
}

void run(const Arguments& arguments, Outcome& outcome) {
  static_cast<void>(arguments.choice("--as", {"choke"}));
  static_cast<void>(arguments.choice("--method", {"irfa"}));
  const Path input = arguments.text("DATA");
  const std::string name = model_name(arguments, input);
  ChokeFitOptions options{.band = arguments.band(),
                          .dc_resistance = arguments.positive("--rdc", "ohm"),
                          .tolerance = arguments.positive("--tolerance", "")};
  const Network measured = read_network(input, arguments, outcome);
  options.windings = given_windings(arguments, measured);
  const ChokeFit fit = fit_choke(measured, options);
  outcome.warnings.insert(outcome.warnings.end(), fit.warnings.begin(), fit.warnings.end());
  describe_fit(fit, options.windings.has_value(), outcome);
  const Provenance provenance{{input.filename().string()}, "IRFA of each mode",      fit.band,
                              fit.accuracy.errors,         fit.resistance_estimated, fit.warnings};
  deliver({name, fit.choke, provenance}, {input}, arguments, outcome);
  judge_tolerance(fit.accuracy.relative_error, arguments, outcome);
}

}  // namespace

Command fit_command() {
  return {"fit", "Fit a passive subcircuit to a measured choke",
          "fit choke.s4p --fmax 108MHz --rdc 45mohm -o choke.lib",
          std::vector<Option>{{"DATA", "", "A Touchstone file with 4, 6 or 8 ports", true}} +
              model_output_options() +
              std::vector<Option>{
                  {"--fmin", "HZ", "Ignore data below"},
                  {"--fmax", "HZ", "Ignore data above"},
                  {"--rdc", "OHM", "The DC resistance of one winding (estimated)"},
                  {"--windings", "PAIRS", "The ports of each winding, dotted first, such as 1-2,3-4 (found)"},
                  {"--tolerance", "X", "The rms relative error to reach, such as 1%; exit status 1 if missed"},
                  {"--as", "KIND", "What the data is: choke"},
                  {"--method", "NAME", "How to fit it: irfa"}} +
              network_input_options(),
          run};
}

}  // namespace chokesmith::cli
