#include "models/rational.hpp"

#include <algorithm>

namespace chokesmith {
namespace {

/// The library's division guards against overflow, which takes most of its time and is seldom needed.
[[gnu::always_inline]] inline Complex quotient(Complex a, Complex b) {
  const double size = square(b.real()) + square(b.imag());
  return size > 1e-200 && size < 1e200 ? times(a, std::conj(b) * (1 / size)) : a / b;
}

}  // namespace

Complex Rational::operator()(Complex s) const {
  if (s == 0.0 && residue_at_origin() != 0) return infinity;
  Complex sum = constant + proportional * s;
  for (const auto& [residue, pole] : real_poles) {
    if (s != pole) sum += quotient(residue, s - pole);
  }
  for (const auto& [a, b, m, n] : pairs) sum += quotient(a * s + b, times(s + m, s) + n);
  return sum;
}

double Rational::residue_at_origin() const {
  double sum = 0;
  for (const auto& [residue, pole] : real_poles) sum += pole == 0 ? residue : 0;
  return sum;
}

Rational operator*(double factor, Rational f) {
  f.constant *= factor;
  f.proportional *= factor;
  for (RealPole& term : f.real_poles) term.residue *= factor;
  for (PolePair& pair : f.pairs) {
    pair.a *= factor;
    pair.b *= factor;
  }
  return f;
}

Rational operator+(Rational f, const Rational& g) {
  f.constant += g.constant;
  f.proportional += g.proportional;
  for (const RealPole& term : g.real_poles) {
    const auto same = std::ranges::find(f.real_poles, term.pole, &RealPole::pole);
    if (same == f.real_poles.end()) {
      f.real_poles.push_back(term);
    } else {
      same->residue += term.residue;
    }
  }
  for (const PolePair& pair : g.pairs) {
    const auto same =
        std::ranges::find_if(f.pairs, [&](const PolePair& p) { return p.m == pair.m && p.n == pair.n; });
    if (same == f.pairs.end()) {
      f.pairs.push_back(pair);
    } else {
      same->a += pair.a;
      same->b += pair.b;
    }
  }
  std::erase_if(f.real_poles, [](const RealPole& term) { return term.residue == 0; });
  std::erase_if(f.pairs, [](const PolePair& pair) { return pair.a == 0 && pair.b == 0; });
  return f;
}

PolePair conjugate_pair(Complex residue, Complex pole) {
  return {.a = 2 * residue.real(),
          .b = -2 * (residue * std::conj(pole)).real(),
          .m = -2 * pole.real(),
          .n = std::norm(pole)};
}

Complex OnePort::operator()(Complex s) const {
  const Complex y = admittance(s);
  if (!is_finite(y)) return resistance != 0 ? 1 / resistance + bypass * s : infinity;
  return quotient(y, 1.0 + resistance * y) + bypass * s;
}

Complex OnePort::reflection(Complex s, double ohms) const {
  const Complex y = (*this)(s);
  return is_finite(y) ? cayley(ohms * y) : -1;
}

OnePort operator*(double factor, const OnePort& port) {
  return {port.resistance / factor, factor * port.admittance, factor * port.bypass};
}

}  // namespace chokesmith
