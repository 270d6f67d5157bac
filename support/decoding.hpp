#pragma once

#include <string>

namespace chokesmith {

/// The bytes of a text file as UTF-8 with '\n' line ends.
///
/// Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark; bytes that are none of these are taken as
/// Windows-1252, which includes Latin-1. What only typesetting tells apart is made plain: a no-break space
/// becomes a space, a minus sign or dash a hyphen, and zero-width characters and DOS's end mark are dropped.
std::string decode_text(std::string bytes);

}  // namespace chokesmith
