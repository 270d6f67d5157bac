#include "tests/helpers/converters.hpp"

#include <array>
#include <string>
#include <vector>

#include <fmt/format.h>

namespace chokesmith::test {

Complex converter_impedance(double hz) { return 8.0 + laplace(hz) * 1.5e-6 + 1.0 / (laplace(hz) * 2.2e-9); }
double converter_volts(double hz) { return 4e6 / hz / std::hypot(1.0, hz / 8e6); }
std::string load_table(const std::vector<double>& hz, double noise, Random& random) {
  std::string text = "frequency_hz,load_re_ohm,load_im_ohm,voltage_v\n";
  for (const double f : hz) {
    const Complex s = laplace(f);
    for (const Complex load :
         {Complex(10), Complex(50), Complex(200), Complex(1000), 0.1 + 1.0 / (s * 1e-9), 0.1 + 1.0 / (s * 1e-8),
          0.1 + 1.0 / (s * 1e-7), 0.5 + s * 2e-6, 1.0 + s * 2e-5, 2.0 + s * 2e-4}) {
      text += fmt::format("{:.10g},{:.10g},{:.10g},{:.10g}\n", f, load.real(), load.imag(),
                          converter_volts(f) * std::abs(load / (load + converter_impedance(f))) *
                              (1 + noise * random.normal()));
    }
  }
  return text;
}

std::string hidden_active_band(double gain, std::size_t sections) {
  // Y = 1 mS - gain 1 mS / (1 + j Q (f / f0 - f0 / f)), which is active over f0 sqrt(gain - 1) / Q.
  const double omega = angular(1e6);
  std::string text = fmt::format(
      ".subckt hidden a b\nR0 a 0 1k\nG1 0 t a 0 1\nR1 t 0 1\nC1 t 0 {:.15g}\nL1 t 0 {:.15g}\nG2 0 a t 0 "
      "{:.15g}\nRb b 0 75\n",
      1e4 / omega, 1e-4 / omega, gain * 1e-3);
  for (std::size_t i = 0; i < sections; ++i) {
    const std::string from = i == 0 ? "b" : fmt::format("n{}", i - 1);
    text += fmt::format(
        "Ls{0} {1} m{0} {2}n\nRs{0} m{0} k{0} 0.1\nVs{0} k{0} n{0} 0\nCp{0} n{0} 0 {3}p\nGp{0} n{0} 0 n{0} 0 "
        "1u\nRp{0} {1} n{0} 1k\n",
        i, from, 20 + i % 17, 5 + i % 7);
  }
  return text + ".ends\n";
}

std::string deck_study(std::string study) {
  const std::size_t from = study.find("[[source]]");
  return study.replace(from, study.find("[[part]]") - from,
                       "[deck]\nfile = 'converter.cir'\nsettle = '2ms'\nperiod = '10us'\nstep = '2ns'\n");
}

std::string catalogue_study(std::size_t each_kind, std::size_t stages, std::size_t seed, double margin) {
  Random random(seed);
  std::string text = fmt::format(
      "limit = 'cispr32-b'\nmargin = {}\nstages = {}\nrank = 'cost'\nleakage = {{most = '1mA', volts = 230, "
      "frequency = 50}}\n"
      "[source]\nvolts = 400\nswitching_frequency = '75kHz'\nrise = '30ns'\nstray = '50pF'\ncurrent = 2\nbulk "
      "= {{capacitance = 1e-4, resistance = 0.2, inductance = 2e-8}}\n",
      margin, stages);
  for (std::size_t i = 0; i < 3 * each_kind; ++i) {
    const double size = random.log_uniform(1, 30);
    const double stray = random.uniform(0.7, 1.4);
    const std::string value =
        i % 3 == 2
            ? fmt::format(
                  "inductance = {}, leakage = {}, resistance = 0.05, core_resistance = {}, capacitance = {}",
                  1e-3 * size, 6e-6 * size * stray, 6e3 * std::sqrt(size), 5e-12 * std::sqrt(size) * stray)
            : fmt::format("capacitance = {}, resistance = 0.05, inductance = {}",
                          (i % 3 == 0 ? 7e-8 : 3e-10) * size, 1e-8 * stray);
    const double cost = std::array{0.1, 0.03, 0.8}.at(i % 3) * std::sqrt(size) * random.uniform(0.8, 1.2);
    text +=
        fmt::format("[[{}]]\nname = 'p{}'\ncost = {:.3f}\nvolume_cm3 = {:.2f}\nvalue = {{{}}}\n",
                    std::array{"x_capacitor", "y_capacitor", "choke"}.at(i % 3), i, cost, size * stray, value);
  }
  return text;
}

}  // namespace chokesmith::test
