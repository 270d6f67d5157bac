#include <array>
#include <chrono>
#include <vector>

#include <fmt/format.h>

#include "bench/suite.hpp"
#include "support/series.hpp"
#include "tests/helpers/chokes.hpp"

namespace chokesmith {
namespace {

/// Tanks resonate anywhere from 25 to 350 MHz, so nearly all lie above the band.
void print_two_curve_accuracy(std::size_t windings) {
  using namespace test;
  constexpr std::size_t chokes = 300;
  const std::vector<double> hz = log_spaced(1e5, 3e7, 401);
  std::vector<double> common;
  std::vector<double> differential;
  std::array<std::size_t, 2> tried{};
  std::array<std::size_t, 2> met{};
  std::chrono::duration<double> slowest{};
  for (std::size_t seed = 0; seed < chokes; ++seed) {
    Random random(1000 * windings + seed);
    const Mpc circuit = random_mpc(random, windings);
    const Choke truth = choke_of(circuit);
    const std::vector<FixtureCurve> curves{measured_in(Fixture::open_circuit, truth, hz, 0.05, random),
                                           measured_in(Fixture::winding_to_winding, truth, hz, 0.05, random)};
    const auto start = std::chrono::steady_clock::now();
    const Choke fitted = choke_of(fit_mpc(curves, {.windings = windings}).circuit);
    slowest = std::max<std::chrono::duration<double>>(slowest, std::chrono::steady_clock::now() - start);
    const auto [cm, dm] = transmission_errors(evaluate(modal_network(fitted), hz),
                                              evaluate(modal_network(truth), hz), truth.windings);
    common.push_back(cm);
    differential.push_back(dm);
    ++tried.at(circuit.between_tank ? 1 : 0);
    met.at(circuit.between_tank ? 1 : 0) += cm < 0.1 && dm < 0.2 ? 1 : 0;
  }
  fmt::print(
      "two curves, {} windings: median CM {:.3f} dB, DM {:.3f} dB; within 0.1 and 0.2 dB: {} of {} with no "
      "tank, {} of {} with one; slowest {:.2f} s\n",
      windings, median(common), median(differential), met[0], tried[0], met[1], tried[1], slowest.count());
}

}  // namespace

void print_accuracy() {
  for (const std::size_t windings : {2U, 3U, 4U}) print_two_curve_accuracy(windings);
}

}  // namespace chokesmith
