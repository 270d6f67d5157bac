#include <cmath>
#include <cstring>
#include <string>

#include <fmt/format.h>

#include "bench/suite.hpp"
#include "tests/helpers/converters.hpp"
#include "tests/helpers/results.hpp"

namespace chokesmith {
namespace {

/// A switching edge that rings every 10 us, in noise, at 100 MS/s.
std::string scope_capture(std::size_t samples) {
  Random random(1);
  std::string text = "time (s),CH1 (V)\n";
  for (std::size_t n = 0; n < samples; ++n) {
    const auto since = static_cast<double>(n % 1003);
    text += fmt::format("{}e-8,{:.4f}\n", n,
                        std::exp(-since / 40) * std::sin(since / 2) + random.uniform(-0.01, 0.01));
  }
  return text;
}

}  // namespace

void add_emission_benchmarks(Suite& suite) {
  using namespace test;
  const Workspace& here = suite.here;
  copy_examples(here);
  Random random(1);
  here.write("loads.csv", load_table(log_spaced(1e5, 3e7, 1000), 0.005, random));
  suite.add_command("thevenin, 1000 frequencies", {"thevenin", "loads.csv", "-o", "out.lib"});
  suite.add_command("periodic, 100 harmonics", {"periodic", "inverter/inverter.toml"});
  for (const std::size_t millions : {1U, 10U}) {
    here.write(fmt::format("scope{}.csv", millions), scope_capture(millions * 1'000'000));
    suite.add_command(fmt::format("receiver, {} million samples", millions),
                      {"receiver", fmt::format("scope{}.csv", millions), "-o", "out.csv"});
  }
  suite.compare("receiver, 10 million samples", "receiver, 1 million samples");
  here.write("converter/nominal.toml", "runs = 0\n" + here.read("converter/filtered.toml"));
  here.write("converter/deck.toml", deck_study(here.read("converter/filtered.toml")));
  suite.add_command("predict from a trapezoid", {"predict", "converter/nominal.toml"});
  suite.add_command("predict from a transient", {"predict", "converter/deck.toml"});
  suite.compare("predict from a transient", "predict from a trapezoid");
  for (const int margin : {6, 60}) {
    here.write(fmt::format("design{}.toml", margin), catalogue_study(20, 3, 1, margin));
    suite.add_command(fmt::format("design, 60 parts, margin {} dB", margin),
                      {"design", fmt::format("design{}.toml", margin)});
  }
}

}  // namespace chokesmith
