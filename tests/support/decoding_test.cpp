#include "support/decoding.hpp"

#include "tests/helpers/checks.hpp"

namespace chokesmith::test {
namespace {

using namespace std::string_literals;

TEST_CASE("every usual encoding decodes to the same text") {
  const std::string plain = "1 \u00B5H\n2\n";
  CHECK(decode_text(plain) == plain);
  CHECK(decode_text("\xEF\xBB\xBF" + plain) == plain);
  CHECK(decode_text("1 \xB5H\r\n2\r\n") == plain);
  CHECK(decode_text("1\xA0\xB5H\r2\r\x1A") == plain);
  const std::string little = "1\0 \0\xB5\0H\0\n\0\x32\0\n\0"s;
  const std::string big = "\0"s + little.substr(0, little.size() - 1);
  CHECK(decode_text("\xFF\xFE" + little) == plain);
  CHECK(decode_text("\xFE\xFF" + big) == plain);
  CHECK(decode_text(little) == plain);
  CHECK(decode_text(big) == plain);
  CHECK(decode_text("\u22121.5") == "-1.5");
}

}  // namespace
}  // namespace chokesmith::test
