// What several kinds of study spell alike.
#pragma once

#include <string_view>
#include <vector>

#include "emissions/component.hpp"
#include "measurement/spectrum.hpp"
#include "support/toml.hpp"

namespace chokesmith {

/// "10ohm", "1nF" or "200uH"; a table with resistance, inductance and capacitance, all in series; or a file.
Component two_terminals_in(const Toml& value, Warnings& warnings);

/// From fmin and fmax.
Band band_in(const Toml& study, const Band& otherwise = {});

/// The keys that say how a capture or a spectrum is read, and then `others`.
std::vector<std::string_view> with_capture_keys(std::vector<std::string_view> others);

/// The spectra of several captures at the same frequencies: the harmonics of the study's switching_frequency,
/// or else the peaks that they share. Each has one channel for each of `channel_keys`, which is the mean of the
/// channels that key lists.
std::vector<Spectrum> common_lines(const Toml& study, const std::vector<Toml>& captures,
                                   const std::vector<std::string_view>& channel_keys, Warnings& warnings);

/// Runs `work`, and puts the line of `value` before the message of any InputError.
template <typename Work>
auto blamed_on(const Toml& value, const Work& work) {
  try {
    return work();
  } catch (const InputError& failure) {
    if (std::string_view(failure.what()).starts_with(value.location().file + ":")) throw;
    throw InputError(value.location(), failure.what());
  }
}

}  // namespace chokesmith
