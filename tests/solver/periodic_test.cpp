#include <cmath>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "support/series.hpp"
#include "tests/helpers/checks.hpp"
#include "tests/helpers/decks.hpp"
#include "tests/helpers/results.hpp"

namespace chokesmith::test {
namespace {

TEST_CASE("the switched analysis agrees with a transient and shows the trend of the DC link") {
  const Workspace here;
  copy_examples(here);
  const std::string library = here.read("inverter/inverter.lib");
  std::vector<double> norms;
  for (const std::string farad : {"100u", "1u"}) {
    std::string changed = library;
    changed.replace(changed.find("100u"), 4, farad);
    here.write("inverter/inverter.lib", changed);
    const Finished run =
        here.chokesmith({"periodic", "inverter/inverter.toml", "-o", "cm.csv", "--report", "r.html", "--json"});
    REQUIRE(run.status < 2);
    norms.push_back(JsonReader(run.out, "out")["variation_norm_ohm"].number());

    std::string legs;
    for (int leg = 0; leg < 3; ++leg) {
      const char node = static_cast<char>('a' + leg);
      legs += fmt::format("Vq{0} q{0} 0 pwl(0 0", node);
      for (int pulse = 0; pulse < 9 * 32; ++pulse) {
        const double half = (0.5 + 0.4 * std::sin(2 * pi * ((pulse + 0.5) / 9 + leg / 3.0))) / 2;
        const double on = (pulse + 0.5 - half) / 36e3;
        const double off = (pulse + 0.5 + half) / 36e3;
        legs += fmt::format("\n+ {} 0 {} 1 {} 1 {} 0", on - 5e-9, on + 5e-9, off - 5e-9, off + 5e-9);
      }
      legs += fmt::format(
          ")\nBv{0} e{0} minus v=v(plus,minus)*v(q{0})\nVi{0} e{0} {0} 0\nBi{0} plus minus "
          "i=i(Vi{0})*v(q{0})\n",
          node);
    }
    changed.insert(changed.find(".ends"), legs);
    here.write("whole.lib", changed);
    const Rows rows = simulate(
        here, "whole.lib", "X1 p m inverter\nB1 cm 0 v=(v(p)+v(m))/2\nG1 p 0 cm 0 0.025\nG2 m 0 cm 0 0.025\n",
        "tran 0.1u 8m 7.75m 0.1u", "v(cm)");
    const auto times = each(rows, [](const auto& row) { return row[0] - 7.75e-3; });
    const auto volts = each(rows, [](const auto& row) { return row[1]; });
    auto ours = columns_in(here.read("cm.csv"));
    double error = 0;
    double size = 0;
    for (std::size_t n = 0; n < ours["time_s"].size(); ++n) {
      error += square(ours["common_mode_v"][n] - interpolate(times, volts, ours["time_s"][n]));
      size += square(ours["common_mode_v"][n]);
    }
    CHECK(std::sqrt(error / size) < 0.03);
  }
  CHECK(norms[1] > 10 * norms[0]);
}

}  // namespace

}  // namespace chokesmith::test
