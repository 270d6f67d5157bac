#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace chokesmith {

/// The factor that turns a value in `written`, such as "kHz" or "mΩ", into one in `unit`, such as "Hz" or
/// "ohm". A prefix alone will do. `M` is mega and `m` is milli; the unit itself may be in any letter case.
/// Nothing if `written` is another unit, or is "mhz" or "MOHM", whose prefix is lost with the letter case.
std::optional<double> unit_factor(std::string_view written, std::string_view unit);

/// Reads "108MHz", "108e6" or "45 mohm" as a value in `unit`. The empty unit takes "0.01" and "1%".
/// Throws InputError, naming `what`, for anything else.
double parse_quantity(std::string_view text, std::string_view unit, std::string_view what);

/// "108 MHz", "11.24 uH": `digits` significant digits, in ASCII.
std::string format_quantity(double value, std::string_view unit, int digits = 4);

/// "0.25 %" for 0.0025.
std::string format_percent(double ratio);

/// Reads "85mm2" or "0.85 cm^2" as square metres. A bare number is refused unless it is below 0.1.
double parse_area(std::string_view text, std::string_view what);

}  // namespace chokesmith
