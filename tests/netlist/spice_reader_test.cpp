#include "netlist/spice_reader.hpp"

#include <fmt/core.h>

#include "tests/helpers/checks.hpp"

namespace chokesmith::test {
namespace {

TEST_CASE("plain SPICE is read in any case with suffixes and comments and continuations") {
  const SpiceLibrary library = parse_spice(
      "* title\n.SUBCKT Top a\n+ B\nR1 a b 1MEG ; note\nC1 a GND 4.7uF\nX1 a inner\n.ends\n"
      ".subckt inner p\nV1 p 0 DC 2m AC 3\n.ENDS inner\n.end\nanything",
      "a.lib");
  const Circuit& top = library.find("");
  CHECK(top.pins == std::vector<std::string>{"a", "b"});
  CHECK(top.elements[0].value == 1e6);
  CHECK(top.elements[1].value == within(4.7e-6, 1e-15));
  CHECK(top.elements[1].nodes[1] == ground);
  CHECK(library.find("INNER").elements[0].ac == 3);
  CHECK_THROWS_WITH(library.find("other"), Contains("top, inner"));
}

TEST_CASE("what a simulator could expand or run is refused by line") {
  const auto [line, message] = GENERATE(table<const char*, const char*>({
      {".control", "'.control' is not read"},
      {".include other.lib", "'.include' is not read"},
      {"R1 a 0 {x}", "not a plain name or number"},
      {"D1 a 0 diode", "not one of the linear elements"},
      {"R1 a 0", "has 2 fields"},
      {"R1 a 0 big", "where a number belongs"},
      {"V1 a 0 sin 0 1", "where a number belongs"},
  }));
  CHECK_THROWS_WITH(parse_spice(fmt::format(".subckt s a\n{}\n.ends", line), "a.lib"),
                    Contains("a.lib:2") && Contains(message));
  CHECK(parse_spice(".subckt s a\n*# shell true\nR1 a 0 1\n.ends", "a.lib").statements.size() == 3);
  CHECK_THROWS_WITH(parse_spice(".subckt s a\nR1 a 0 1", "a.lib"), Contains("truncated"));
}

/// Subcircuits `depth` deep, each with `copies` of the next.
SpiceLibrary nested(int depth, int copies) {
  std::string text = ".subckt s0 a\nR1 a 0 1\n.ends\n";
  for (int level = 1; level <= depth; ++level) {
    text += fmt::format(".subckt s{} a\n", level);
    for (int copy = 0; copy < copies; ++copy) text += fmt::format("X{} a s{}\n", copy, level - 1);
    text += ".ends\n";
  }
  return parse_spice(text, "a.lib");
}

TEST_CASE("flattening stops at its limits before it builds anything") {
  const auto flat = [](const SpiceLibrary& library) {
    return flatten(library.subcircuits.back(), library.subcircuits);
  };
  CHECK(flat(nested(64, 1)).elements.size() == 1);
  CHECK(flat(nested(3, 4)).elements.size() == 64);
  CHECK_THROWS_WITH(flat(nested(65, 1)), Contains("64 deep"));
  CHECK_THROWS_WITH(flat(nested(40, 10)), Contains("1000000 elements"));
  CHECK_THROWS_WITH(flat(parse_spice(".subckt s a\nX1 a s\n.ends", "a.lib")),
                    Contains("a.lib:2") && Contains("contains itself"));
  CHECK_THROWS_WITH(flat(parse_spice(".subckt s a\nX1 a t\n.ends", "a.lib")), Contains("not defined"));
}

}  // namespace
}  // namespace chokesmith::test
