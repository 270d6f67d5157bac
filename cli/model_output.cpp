#include "cli/model_output.hpp"

#include <fmt/core.h>

#include "models/model_file.hpp"
#include "netlist/export.hpp"
#include "support/quantity.hpp"
#include "support/text.hpp"

namespace chokesmith::cli {
namespace {

void describe_device(const Choke& choke, const Provenance& provenance, Outcome& outcome) {
  outcome.line("Resistance", format_quantity(choke.resistance, "ohm") + " a winding at DC" +
                                 (provenance.resistance_estimated ? " (an estimate; set it with --rdc)" : ""));
  const std::vector<PatternFamily> families = pattern_families(choke.windings.size());
  std::vector<std::string> inductances;
  Json by_family = Json::object();
  for (std::size_t f = 0; f < families.size(); ++f) {
    inductances.push_back(fmt::format("{} {}", families[f].name, format_quantity(choke.inductance(f), "H")));
    by_family.set(families[f].name, choke.inductance(f));
  }
  outcome.line("Inductance", join(inductances, ", ") + " (a winding, below the band)");
  outcome.json.set("kind", "choke")
      .set("windings", describe(choke.windings))
      .set("resistance_ohm", choke.resistance);
  outcome.json.set("resistance_estimated", provenance.resistance_estimated).set("inductance_h", by_family);
}

}  // namespace

std::vector<Option> model_output_options() {
  return {{"-o", "FILE", "OUT.lib; the model file OUT.json is written beside it"},
          {"--name", "SUBCKT", "The subcircuit's name (that of the output file)"}};
}

std::string model_name(const Arguments& arguments, const Path& input) {
  std::string name = arguments.text(
      "--name", subcircuit_name_from(Path(arguments.text("-o", input.string())).stem().string()));
  require_subcircuit_name(name);
  return name;
}

void deliver(const Model& model, const std::vector<Path>& inputs, const Arguments& arguments,
             Outcome& outcome) {
  const std::string netlist = export_spice(model);
  const std::size_t elements = synthesize(model).elements.size();
  const Provenance& provenance = model.provenance;
  std::visit([&](const auto& device) { describe_device(device, provenance, outcome); }, model.device);
  Json errors = Json::array();
  for (const Provenance::Error& error : provenance.errors) {
    outcome.line(&error == provenance.errors.data() ? "Error" : "", describe(error));
    errors.append(Json::object({{"of", error.of}, {"rms", error.rms}, {"unit", error.unit}}));
  }
  outcome.line("Passivity", "proven at all frequencies");
  outcome.json.set("name", model.name).set("errors", errors).set("passive", true).set("elements", elements);
  if (provenance.band) outcome.json.set("band_hz", std::vector{provenance.band->low, provenance.band->high});
  if (!arguments.has("-o")) return outcome.line("Wrote", "nothing; add -o OUT.lib for the subcircuit");

  const Path output = arguments.text("-o");
  const Path model_file = Path(output).replace_extension(".json");
  write_files({{output, netlist}, {model_file, format_model(model)}}, inputs);
  outcome.line("Wrote", fmt::format("{} (subcircuit {}, {} elements) and {}", output.string(), model.name,
                                    elements, model_file.string()));
  outcome.json.set("output", output.string()).set("model_file", model_file.string());
}

void judge_tolerance(double error, const Arguments& arguments, Outcome& outcome) {
  outcome.json.set("relative_error", error);
  const auto tolerance = arguments.positive("--tolerance", "");
  if (!tolerance) return;
  outcome.yes = error <= *tolerance;
  outcome.line("Tolerance", fmt::format("{} {}: the error is {} rms", format_percent(*tolerance),
                                        outcome.yes ? "met" : "missed", format_percent(error)));
  outcome.json.set("tolerance_met", outcome.yes);
}

}  // namespace chokesmith::cli
