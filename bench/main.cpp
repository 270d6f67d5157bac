// Times whole commands, from start to exit, as a user meets them. Ratios between them follow the table.

#include <map>
#include <stdexcept>

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "tests/helpers/process.hpp"

namespace chokesmith::test {
namespace {

using Words = std::vector<std::string>;

struct Cost {
  double time = 0;
  double megabytes = 0;
};

class Recorder : public benchmark::ConsoleReporter {
 public:
  Recorder() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs)
      costs_[run.run_name.function_name] = {run.GetAdjustedRealTime(), run.counters.at("peak_MB")};
    ConsoleReporter::ReportRuns(runs);
  }

  void print_ratio(const std::string& a, const std::string& b) const {
    if (!costs_.contains(a) || !costs_.contains(b)) return;
    fmt::print("{} / {}: {:.2f} times the time, {:.2f} times the memory\n", a, b,
               costs_.at(a).time / costs_.at(b).time, costs_.at(a).megabytes / costs_.at(b).megabytes);
  }

 private:
  std::map<std::string, Cost> costs_;
};

Finished must_succeed(const Workspace& here, const Words& arguments) {
  Finished run = here.chokesmith(arguments);
  if (run.status != 0) throw std::runtime_error(run.err);
  return run;
}

void add(const std::string& name, const Workspace& here, const Words& arguments) {
  const auto measure = [&here, arguments](benchmark::State& state) {
    while (state.KeepRunning()) state.counters["peak_MB"] = must_succeed(here, arguments).peak_megabytes;
  };
  benchmark::RegisterBenchmark(name.c_str(), measure)->UseRealTime()->Unit(benchmark::kMillisecond);
}

void run_all() {
  const Workspace here;
  const std::string reference = source_file("examples/reference_choke.lib");
  if (const auto measured = measured_file("chokes/tugraz_cmc_11uH_ZNB8.s4p")) {
    add("fit measured choke to 108 MHz", here, {"fit", *measured, "--fmax", "108MHz", "-o", "out.lib"});
    add("read and check measured choke", here, {"check", *measured, "--tolerance", "1%"});
  }
  for (const std::string points : {"4000", "40000"}) {
    const Words sweep{"sweep", reference,  "--fmin", "10k", "--fmax",
                      "100M",  "--points", points,   "-o",  points + ".s4p"};
    must_succeed(here, sweep);
    add("sweep " + points + " points", here, sweep);
    add("fit " + points + " points", here, {"fit", points + ".s4p", "-o", "out.lib"});
  }
  add("verify example", here, {"verify", source_file("examples/mains_choke.json")});

  Recorder recorder;
  benchmark::RunSpecifiedBenchmarks(&recorder);
  recorder.print_ratio("fit measured choke to 108 MHz", "read and check measured choke");
  recorder.print_ratio("fit 40000 points", "fit 4000 points");
  recorder.print_ratio("sweep 40000 points", "sweep 4000 points");
}

}  // namespace
}  // namespace chokesmith::test

int main(int argc, char** argv) {
  try {
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
    chokesmith::test::run_all();
    return 0;
  } catch (const std::exception& failure) {
    static_cast<void>(std::fputs(failure.what(), stderr));
    return 1;
  }
}
