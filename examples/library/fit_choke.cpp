#include <iostream>

#include <chokesmith/chokesmith.hpp>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const auto choke = chokesmith::PassiveModel::fit_choke(argv[1]);
  std::cout << choke.subcircuit("choke");
  std::cerr << "|S21| at 1 MHz: " << std::abs(choke.scattering(1e6)[1][0]) << '\n';
}
