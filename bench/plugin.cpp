#include <string>

#include <fmt/format.h>

#include "bench/suite.hpp"
#include "tests/helpers/decks.hpp"

namespace chokesmith {

void add_plugin_benchmarks(Suite& suite) {
  using namespace test;
  const auto measured = measured_file("chokes/tugraz_cmc_11uH_ZNB8.s4p");
  suite.prepare({"fit", measured.value_or(source_file("examples/mains_choke.s4p")), "--fmax", "108MHz",
                 "--name", "choke", "-o", "plain.lib"});
  suite.prepare({"export", "plain.json", "--dialect", "ngspice-plugin", "-o", "plugin.lib"});
  load_plugin(suite.here);
  for (const std::size_t instances : {1U, 10U, 100U}) {
    const auto name = [&](const std::string& form) { return fmt::format("PWM, {} {}", instances, form); };
    for (const std::string form : {"plain", "plugin"}) {
      if (instances == 100 && form == "plain") continue;
      suite.add_program(
          name(form), deck_command(suite.here, form + ".lib", pwm_circuit(instances), "save v(b0)\ntran 20n 1m",
                                   "", fmt::format("{}{}.cir", form, instances)));
    }
    suite.compare(name("plain"), name("plugin"));
  }
  suite.compare("PWM, 100 plugin", "PWM, 10 plugin");
}

}  // namespace chokesmith
