#include <algorithm>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "cli/command.hpp"
#include "emissions/study_keys.hpp"
#include "emissions/system_study.hpp"
#include "measurement/spectrum.hpp"
#include "report/page.hpp"
#include "support/number_table.hpp"
#include "support/quantity.hpp"
#include "support/series.hpp"

namespace chokesmith::cli {
namespace {

std::vector<double> levels_of(const std::vector<double>& peaks) {
  return each(peaks, [](double peak) { return peak > 0 ? dbuv(peak) : -infinity; });
}

/// Without the frequencies at which it is silent, so that lines are joined into an envelope.
Series envelope_series(const std::string& name, const std::vector<double>& hz, const std::vector<double>& peaks,
                       std::size_t colour, Series::Style style) {
  Series series{name, {}, {}, colour, style};
  for (std::size_t k = 0; k < hz.size(); ++k) {
    if (peaks[k] > 0) series.x.push_back(hz[k]);
    if (peaks[k] > 0) series.y.push_back(dbuv(peaks[k]));
  }
  return series;
}

/// The worst case at each probe, and each source's share of it.
std::vector<Plot> tell_shares(const System& system, const Prediction& prediction, NumberTable& csv,
                              Outcome& outcome) {
  TextTable table{"Worst case", {"probe", "largest, rms", "at", "most of it from"}};
  const auto names = each(system.sources(), [&](std::size_t i) { return system.parts[i].name; });
  std::vector<Plot> plots;
  for (std::size_t p = 0; p < system.probes.size(); ++p) {
    const Probe& probe = system.probes[p];
    const std::string unit = probe.current ? "dBuA" : "dBuV";
    const std::string suffix = probe.current ? "_dbua" : "_dbuv";
    const std::vector<double> total = prediction.worst_case(p);
    const auto k = static_cast<std::size_t>(std::ranges::max_element(total) - total.begin());
    const std::size_t main =
        std::ranges::max(indices(names.size()), {}, [&](std::size_t i) { return prediction.shares[p][i][k]; });
    table.rows.push_back(
        {probe.name, fmt::format("{:.1f} {}", dbuv(total[k]), unit), format_quantity(prediction.hz[k], "Hz"),
         total[k] > 0
             ? fmt::format("{} ({:.0f} %)", names[main], 100 * prediction.shares[p][main][k] / total[k])
             : ""});
    csv.add(probe.name + suffix, levels_of(total));
    plots.push_back({probe.name,
                     {"Level", unit, false, 10, 120},
                     {envelope_series("worst case", prediction.hz, total, 0,
                                      names.size() > 1 ? Series::Style::band : Series::Style::line)}});
    for (std::size_t i = 0; i < names.size() && names.size() > 1; ++i) {
      csv.add(probe.name + "_from_" + names[i] + suffix, levels_of(prediction.shares[p][i]));
      plots.back().series.push_back(
          envelope_series(names[i], prediction.hz, prediction.shares[p][i], i + 1, Series::Style::line));
    }
  }
  outcome.table(table);
  return plots;
}

void run_predict(const Arguments& arguments, Outcome& outcome) {
  const Toml study = Toml::read(arguments.text("STUDY"));
  study.allow({"fmin", "fmax", "source", "part", "probe"});
  const SystemStudy read = read_system(study, outcome.warnings);
  const System& system = read.system;
  const std::vector<double> hz = system.frequencies(band_in(study));
  if (hz.empty()) throw study.error("has no [[source]] with noise in its band");
  warn_outside_bands(system, {hz.front(), hz.back()}, outcome.warnings);
  const Prediction prediction = blamed_on(study, [&] { return predict(system, hz); });
  outcome.line("Frequencies", fmt::format("{}, {}", hz.size(), describe({hz.front(), hz.back()})));
  NumberTable csv{{"frequency_hz"}, {hz}};
  const std::vector<Plot> plots = tell_shares(system, prediction, csv, outcome);
  outcome.json.set("spectrum", csv.json());
  std::vector<OutputFile> files;
  if (arguments.has("-o")) files.push_back({arguments.text("-o"), csv.text()});
  if (arguments.has("--report")) {
    Page page("Prediction for " + Path(arguments.text("STUDY")).filename().string());
    for (const TextTable& table : outcome.tables) page.table(table);
    page.notes(outcome.warnings);
    page.plots(plots);
    files.push_back({arguments.text("--report"), page.html()});
  }
  outcome.write(files, study.files());
}

}  // namespace

Command predict_command() {
  return {"predict",
          "Predict the worst-case noise of a system of sources, parts and LISNs",
          "predict system.toml -o levels.csv --report system.html",
          {{"STUDY", "", "STUDY.toml", true},
           {"-o", "FILE", "OUT.csv: each probe, and each source's share"},
           {"--report", "FILE", "OUT.html"}},
          run_predict};
}

}  // namespace chokesmith::cli
