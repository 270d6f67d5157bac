#include "support/decoding.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <optional>
#include <string_view>
#include <utility>

#include <iconv.h>

namespace chokesmith {
namespace {

using namespace std::string_view_literals;

/// Nothing if the bytes are not valid in `encoding`. A character that the end of the file cuts off is dropped.
std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text;
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  int failure = E2BIG;
  while (failure == E2BIG) {
    std::array<char, 1U << 14U> chunk{};
    char* out = chunk.data();
    std::size_t out_left = chunk.size();
    failure = iconv(converter, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1) ? errno : 0;
    text.append(chunk.data(), out);
  }
  iconv_close(converter);
  if (failure == EILSEQ) return std::nullopt;
  return text;
}

/// The wide encoding that a byte-order mark, or the zero bytes of ASCII characters, give away.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::size_t groups = std::min<std::size_t>(bytes.size() / 4, 256);
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < 4 * groups; ++i) zeros[i % 4] += bytes[i] == '\0' ? 1 : 0;
  const auto empty = [&](std::size_t place) { return 2 * zeros[place] > groups; };
  if (empty(1) && empty(2)) return empty(3) ? "UTF-32LE" : "UTF-32BE";
  if (empty(1) && empty(3)) return "UTF-16LE";
  if (empty(0) && empty(2)) return "UTF-16BE";
  return nullptr;
}

/// The length of the longest start of `text` in which no byte is `special`. Whole blocks are tested at once.
template <typename Special>
std::size_t ordinary_length(std::string_view text, const Special& special) {
  constexpr std::size_t block = 32;
  std::size_t length = 0;
  for (; length + block <= text.size(); length += block) {
    unsigned char found = 0;
    for (std::size_t i = 0; i < block; ++i)
      found |= static_cast<unsigned char>(special(static_cast<unsigned char>(text[length + i])));
    if (found != 0) break;
  }
  while (length < text.size() && !special(static_cast<unsigned char>(text[length]))) ++length;
  return length;
}

std::string as_utf8(std::string bytes) {
  const char* wide = wide_encoding(bytes);
  if (wide == nullptr && ordinary_length(bytes, [](unsigned char c) { return c >= 0x80; }) == bytes.size())
    return bytes;
  if (wide == nullptr && bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  for (const char* encoding : {wide != nullptr ? wide : "UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
    if (auto text = to_utf8(bytes, encoding)) return std::move(*text);
  }
  return bytes;
}

constexpr std::array<std::pair<std::string_view, std::string_view>, 10> plain_forms{{{"\r\r\n", "\n"},
                                                                                     {"\r\n", "\n"},
                                                                                     {"\r", "\n"},
                                                                                     {"\x1A", ""},
                                                                                     {"\uFEFF", ""},
                                                                                     {"\u200B", ""},
                                                                                     {"\u00A0", " "},
                                                                                     {"\u202F", " "},
                                                                                     {"\u2212", "-"},
                                                                                     {"\u2013", "-"}}};

}  // namespace

std::string decode_text(std::string bytes) {
  std::string text = as_utf8(std::move(bytes));
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size();) {
    const std::size_t run = ordinary_length(std::string_view(text).substr(i), [](unsigned char c) {
      return static_cast<int>(c == '\r') | static_cast<int>(c == 0x1A) | static_cast<int>(c >= 0x80);
    });
    if (kept != i) std::memmove(&text[kept], &text[i], run);
    kept += run;
    i += run;
    if (i == text.size()) break;
    const std::string_view rest = std::string_view(text).substr(i);
    const auto* form = std::ranges::find_if(plain_forms, [&](auto& f) { return rest.starts_with(f.first); });
    if (form == plain_forms.end()) {
      text[kept++] = text[i++];
    } else {
      for (const char plain : form->second) text[kept++] = plain;
      i += form->first.size();
    }
  }
  text.resize(kept);
  while (text.ends_with('\0')) text.pop_back();
  return text;
}

}  // namespace chokesmith
