#include "netlist/export.hpp"

#include "cli/command.hpp"
#include "models/model_file.hpp"

namespace chokesmith::cli {
namespace {

void run_export(const Arguments& arguments, Outcome& outcome) {
  // A linear model is the same plain SPICE in each of these.
  static_cast<void>(arguments.choice("--dialect", {"spice", "ngspice", "ltspice", "pspice", "xyce"}));
  const Path input = arguments.text("MODEL");
  const Path output = arguments.text("-o");
  Model model = read_model(input);
  model.name = arguments.text("--name", model.name);
  Pinout pinout{.reference_pin = arguments.has("--reference-pin")};
  if (arguments.has("--pins")) pinout.order = parse_pin_order(arguments.text("--pins"), model);
  write_files({{output, export_spice(model, pinout)}}, {input});

  const Circuit circuit = synthesize(model, pinout);
  outcome.line("Wrote", output.string() + ": subcircuit " + model.name + ", " +
                            std::to_string(circuit.elements.size()) + " elements");
  for (const std::string& line : draw_pins(model, pinout)) {
    if (!line.empty()) outcome.line("", line);
  }
  outcome.json = Json::object({{"output", output.string()},
                               {"name", model.name},
                               {"pins", circuit.pins},
                               {"elements", circuit.elements.size()}});
}

}  // namespace

Command export_command() {
  return {"export",
          "Write a model file as a SPICE subcircuit",
          "export choke.json -o filter.lib --pins 1,3,2,4 --reference-pin",
          {{"MODEL", "", "MODEL.json, as fit writes it", true},
           {"-o", "FILE", "OUT.lib", true},
           {"--name", "SUBCKT", "The subcircuit's name (the model's)"},
           {"--pins", "ORDER", "The port on each pin, such as 1,3,2,4; or 'windings', or 'sides'"},
           {"--reference-pin", "", "Add a last pin for capacitance to ground, in place of node 0"},
           {"--dialect", "NAME", "spice, ngspice, ltspice, pspice or xyce"}},
          run_export};
}

}  // namespace chokesmith::cli
