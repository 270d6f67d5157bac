#include "fitting/basis.hpp"

#include <algorithm>

namespace chokesmith {
namespace {

using Shape = Branch::Shape;

Rational as_rational(const Branch& branch) {
  const auto [omega, damping] = branch.poles;
  const double m = 2 * damping * omega;
  const double n = omega * omega;
  switch (branch.shape) {
    case Shape::conductor:
      return {.constant = 1};
    case Shape::capacitor:
      return {.proportional = 1};
    case Shape::inductor:
      return {.real_poles = {{1, 0}}};
    case Shape::series_rl:
      return {.real_poles = {{omega, -omega}}};
    case Shape::series_rc:
      return {.constant = 1, .real_poles = {{-omega, -omega}}};
    case Shape::inductive_pair:
      return {.pairs = {{omega, omega * m, m, n}}};
    case Shape::resonant_pair:
      return {.pairs = {{omega, 0, m, n}}};
    case Shape::capacitive_pair:
      return {.constant = 2 * damping, .pairs = {{omega - 2 * damping * m, -2 * damping * n, m, n}}};
  }
  return {};
}

}  // namespace

std::size_t order_of(const Sections& sections) {
  return sections.size() + static_cast<std::size_t>(std::ranges::count_if(sections, &Section::is_pair));
}

PoleBounds::PoleBounds(const LinearProblem& problem, double lowest_real, double most_damping,
                       double lowest_pair)
    : lowest_real_(lowest_real), most_damping_(most_damping), lowest_pair_(lowest_pair) {
  for (const auto& point : problem.points) omegas_.push_back(point.omega);
}

Section PoleBounds::lower(const Section& section) const {
  if (!section.is_pair()) return {omegas_.front() * lowest_real_};
  // Outside the band nothing shows how sharp a resonance is, and a sharp one would ring in every transient.
  constexpr double least_outside = 0.005;
  constexpr double least_inside = 1e-4;
  const auto above = std::ranges::upper_bound(omegas_, section.omega);
  const bool inside = above != omegas_.begin() && above != omegas_.end();
  const double least =
      inside ? std::clamp(std::log(*above / *(above - 1)) / 100, least_inside, least_outside) : least_outside;
  return {omegas_.front() * lowest_pair_, least};
}

Section PoleBounds::upper(const Section& section) const {
  return section.is_pair() ? Section{10 * omegas_.back(), most_damping_} : Section{100 * omegas_.back()};
}

Section PoleBounds::clamp(const Section& section) const {
  const Section low = lower(section);
  const Section high = upper(section);
  return {std::clamp(section.omega, low.omega, high.omega),
          std::clamp(section.damping, low.damping, high.damping)};
}

Complex Branch::operator()(double omega) const {
  const double u = has_poles() ? omega / poles.omega : omega;
  const double loss = 2 * poles.damping;
  switch (shape) {
    case Shape::conductor:
      return 1;
    case Shape::capacitor:
      return {0, u};
    case Shape::inductor:
      return {0, -1 / u};
    case Shape::series_rl:
      return Complex(1, -u) / (1 + u * u);
    case Shape::series_rc:
      return Complex(u * u, u) / (1 + u * u);
    default:
      break;
  }
  // Multiplied out by hand, so that a tiny real part is not the difference of two large numbers.
  const double detuning = 1 - u * u;
  const double size = square(detuning) + square(loss * u);
  if (shape == Shape::inductive_pair) return Complex(loss, u * (detuning - loss * loss)) / size;
  if (shape == Shape::resonant_pair) return Complex(loss * u * u, u * detuning) / size;
  return Complex(loss * square(u * u), u * (detuning + square(loss * u))) / size;
}

std::array<Complex, 2> Branch::derivatives(double omega) const {
  const Complex x(0, omega / poles.omega);
  if (!poles.is_pair()) {
    const Complex change = x * inverse((1.0 + x) * (1.0 + x));
    return {shape == Shape::series_rl ? change : -change, 0};
  }
  const double loss = 2 * poles.damping;
  const Complex value = (*this)(omega);
  const Complex over_denominator = inverse(1.0 + (loss + x) * x);
  const Complex top_by_x = shape == Shape::capacitive_pair ? 1.0 + 2 * loss * x : 1;
  Complex top_by_loss = shape == Shape::inductive_pair ? 1 : 0;
  if (shape == Shape::capacitive_pair) top_by_loss = x * x;
  return {-x * (top_by_x - value * (loss + 2.0 * x)) * over_denominator,
          loss * (top_by_loss - value * x) * over_denominator};
}

Basis branches_of(const Section& section, AtDc at_dc) {
  Basis basis = section.is_pair() ? Basis{{Shape::resonant_pair, section}, {Shape::capacitive_pair, section}}
                                  : Basis{{Shape::series_rc, section}};
  if (at_dc != AtDc::open)
    basis.push_back({section.is_pair() ? Shape::inductive_pair : Shape::series_rl, section});
  return basis;
}

Basis positive_basis(const Sections& sections, AtDc at_dc) {
  Basis basis{{Shape::capacitor}};
  if (at_dc != AtDc::open) basis.push_back({Shape::conductor});
  if (at_dc == AtDc::inductive) basis.push_back({Shape::inductor});
  for (std::size_t i = 0; i < sections.size(); ++i) {
    for (Branch& branch : branches_of(sections[i], at_dc)) {
      branch.section = i;
      basis.push_back(branch);
    }
  }
  return basis;
}

Basis independent_basis(const Sections& sections, AtDc at_dc) {
  Basis basis = positive_basis(sections, at_dc);
  if (at_dc == AtDc::open) return basis;
  std::erase_if(
      basis, [](const Branch& b) { return b.shape == Shape::series_rc || b.shape == Shape::capacitive_pair; });
  return basis;
}

RealMatrix design_matrix(const LinearProblem& problem, const Basis& basis) {
  RealMatrix matrix(problem.rows(), 0);
  for (const Branch& branch : basis)
    matrix.add_column(problem.column([&](const auto& point) { return branch(point.omega); }));
  return matrix;
}

Rational combine(const Basis& basis, const std::vector<double>& weights) {
  Rational sum;
  for (std::size_t j = 0; j < basis.size(); ++j) sum = std::move(sum) + weights[j] * as_rational(basis[j]);
  std::ranges::sort(sum.real_poles, std::greater{}, &RealPole::pole);
  std::ranges::sort(sum.pairs, {}, &PolePair::n);
  return sum;
}

}  // namespace chokesmith
