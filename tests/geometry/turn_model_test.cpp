#include <array>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "geometry/turn_circuit.hpp"
#include "geometry/turn_parameters.hpp"
#include "support/series.hpp"
#include "tests/helpers/checks.hpp"
#include "tests/helpers/decks.hpp"

namespace chokesmith::test {
namespace {

/// The choke of Kovacic et al., with sizes inferred from their tables.
Toroid vac() {
  return {{10e-3, 15e-3, 10e-3}, 0.8, {8.8e-3, 16.4e-3, 12.5e-3}, 3, 2, 9, 2.1e-3, 0.09e-3, 16.45 * pi / 180};
}

double midpoint_rule(double from, double to, int steps, const std::function<double(double)>& f) {
  double sum = 0;
  for (int i = 0; i < steps; ++i) sum += f(from + (to - from) * (i + 0.5) / steps);
  return sum * (to - from) / steps;
}

TEST_CASE("the paper's choke gives its tables of leakage and capacitance") {
  const std::vector table{26.0, 32.9, 38.1, 42.1, 45.1, 47.4, 49.1, 32.4,
                          37.7, 41.8, 44.9, 47.2, 49.0, 50.3, 51.1, 51.6};
  const ComplexMatrix l = TurnCircuit(vac(), relaxing_material({{27000}})).inductances(1);
  const double own = wire_impedance(vac(), 1).imag() / angular(1);
  for (std::size_t i = 0; i < table.size(); ++i)
    CHECK(1e9 * ((l(0, 0) - l(0, i + 2)).real() + own) == within(table[i], 0.04));
  CHECK(1e12 * turn_to_turn_capacitance(vac()) == within(1.65, 0.05));
  CHECK(1e12 * turn_to_core_capacitance(vac()) == within(1.76, 0.05));
}

TEST_CASE("the closed forms of leakage agree with quadrature of the fields") {
  const double angle = GENERATE(0.3, 1.2, 3.0);
  const Toroid t = vac();
  const Ring turn = t.turn();
  for (const double image : {0.0, 1.0}) {
    const auto cylinder = [&](double radius, double ratio, double last) {
      return turn.height / 2 * midpoint_rule(std::asin(t.wire / 2 / radius), last, 2000, [&](double theta) {
               double series = 0;
               for (int n = 1; n < 60; ++n) series += std::pow(ratio, 2 * n) * std::sin(n * theta);
               return std::sin(theta) / (1 - std::cos(theta)) + 2 * image * series;
             });
    };
    const double h = (turn.height - t.core.height) / 2;
    const double face = midpoint_rule(turn.inner, turn.outer, 60, [&](double r) {
      return midpoint_rule(t.wire / 2, r * angle, 2000, [&](double x) {
        return 1 / x + image / (4 * h) * std::sin(2 * std::atan(x / (2 * h)));
      });
    });
    const Leakage leakage = leakage_between(t, angle);
    CHECK(leakage.air + image * leakage.image ==
          within(2e-7 * (cylinder(turn.inner, turn.inner / 10e-3, angle) +
                         cylinder(turn.outer, 15e-3 / turn.outer, std::min(angle, pi / 2)) + 2 * face),
                 1e-4));
  }
}

TEST_CASE("the capacitance between turns agrees with quadrature and stays finite where they touch") {
  Toroid t = vac();
  const Ring turn = t.turn();
  const auto at = [&](double r) {
    return 8.8541878e-12 * t.wire * midpoint_rule(0, pi / 2, 500, [&](double phi) {
             return std::sin(phi) / phi / (r * t.pitch - t.wire * std::cos(phi));
           });
  };
  CHECK(turn_to_turn_capacitance(t) == within(turn.height * (at(turn.inner) + at(turn.outer)) +
                                                  2 * midpoint_rule(turn.inner, turn.outer, 500, at),
                                              1e-4));
  t.pitch = t.least_pitch();
  CHECK(1e12 * turn_to_turn_capacitance(t) == near(4, 2));
}

TEST_CASE("the wire's impedance agrees with the integrals of its Bessel functions") {
  const Toroid t = vac();
  for (const double hz : {1.0, 1e4, 1e6, 7e7, 9e7, 1e10}) {
    const Complex x = t.wire / 2 * std::sqrt(laplace(hz) * 4e-7 * pi * 5.8e7);
    std::array<Complex, 2> bessel{};
    for (int i = 0; i < 4000; ++i) {
      const double cosine = std::cos(pi * (i + 0.5) / 4000);
      bessel[0] += std::exp(x * (cosine - 1));
      bessel[1] += std::exp(x * (cosine - 1)) * cosine;
    }
    CHECK(relative_error(wire_impedance(t, hz), t.resistance() / 9 * x / 2.0 * bessel[0] / bessel[1]) < 1e-8);
  }
}

TEST_CASE("the circuit of turns agrees with ngspice") {
  Toroid t = vac();
  t.windings = GENERATE(2U, 3U);
  t.turns = 5;
  const double hz = GENERATE(1e4, 3e6, 8e7);
  const TurnCircuit circuit(t, relaxing_material({{2000}}));
  const ComplexMatrix l = circuit.inductances(hz);
  const Complex wire = wire_impedance(t, hz);
  const auto self = [&](std::size_t i) { return l(i, i).real() + wire.imag() / angular(hz); };
  std::string text = "Rcore core 0 1e15\nI1 0 n0_0 dc 0 ac 0.04\n";
  for (std::size_t i = 0; i < l.rows(); ++i) {
    const std::size_t k = i % 5;
    text += fmt::format(
        "L{0} n{1}_{2} m{0} {4}\nR{0} m{0} n{1}_{3} {5}\nCt{0} n{1}_{2} n{1}_{3} {6}\nCa{0} n{1}_{2} core "
        "{7}\nCb{0} n{1}_{3} core {7}\n",
        i, i / 5, k, k + 1, self(i), wire.real(), turn_to_turn_capacitance(t) / (k % 4 == 0 ? 2 : 1),
        turn_to_core_capacitance(t) / 2);
    for (std::size_t j = 0; j < i; ++j)
      text += fmt::format("K{0}_{1} L{0} L{1} {2}\n", i, j, l(i, j).real() / std::sqrt(self(i) * self(j)));
    if (k == 0) text += fmt::format("Rs{0} n{0}_0 0 50\nRe{0} n{0}_5 0 50\n", i / 5);
  }
  const Workspace here;
  here.write("none.lib", "*\n");
  const Rows rows =
      simulate(here, "none.lib", text, fmt::format("ac lin 1 {0} {0}", hz), "v(n0_0) v(n0_5) v(n1_0) v(n1_5)");
  const ComplexMatrix s = circuit.sweep({hz}).s[0];
  for (std::size_t i = 0; i < 4; ++i)
    CHECK(std::abs(Complex(rows[0][2 * i + 1], rows[0][2 * i + 2]) - (i == 0 ? 1.0 : 0.0) - s(i, 0)) < 1e-6);
}

}  // namespace

}  // namespace chokesmith::test
