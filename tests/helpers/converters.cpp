#include "tests/helpers/converters.hpp"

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

}  // namespace chokesmith::test
