// A network as the one list of numbers that the ngspice plugin takes on its .model line. encode_device
// defines the order. The first number is the version of that format.
#pragma once

#include <span>
#include <vector>

#include "models/modal_network.hpp"

namespace chokesmith {

std::vector<double> encode_device(const ModalNetwork& network);

/// Throws InputError, with the reason, unless the numbers are a whole network that is proven passive.
ModalNetwork decode_device(std::span<const double> numbers);

}  // namespace chokesmith
