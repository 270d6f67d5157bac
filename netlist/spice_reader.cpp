#include "netlist/spice_reader.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <set>

#include <fmt/core.h>

#include "support/limits.hpp"
#include "support/text.hpp"

namespace chokesmith {
namespace {

using Words = std::vector<std::string_view>;

/// "4.7k", "1meg", "10uH": letters after the scale are ignored, as in every SPICE.
std::optional<double> parse_spice_number(std::string_view word) {
  constexpr std::array<std::pair<std::string_view, double>, 10> scales{{{"meg", 1e6},
                                                                        {"mil", 25.4e-6},
                                                                        {"t", 1e12},
                                                                        {"g", 1e9},
                                                                        {"k", 1e3},
                                                                        {"m", 1e-3},
                                                                        {"u", 1e-6},
                                                                        {"n", 1e-9},
                                                                        {"p", 1e-12},
                                                                        {"f", 1e-15}}};
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  const std::string_view suffix = word.substr(static_cast<std::size_t>(stop - word.data()));
  if (error != std::errc{} || !std::ranges::all_of(suffix, [](char c) { return c >= 'a' && c <= 'z'; }))
    return std::nullopt;
  const auto* scale =
      std::ranges::find_if(scales, [&](const auto& entry) { return suffix.starts_with(entry.first); });
  if (scale != scales.end()) value *= scale->second;
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

struct Statement {
  std::string text;
  std::size_t line;
};

/// The statements of a file, with comments dropped and continuation lines joined.
std::vector<Statement> statements_of(std::string_view text, const std::string& file) {
  std::vector<Statement> statements;
  Lines lines(text);
  while (const auto line = lines.next()) {
    const std::string_view content = trim(line->substr(0, std::min(line->find(';'), line->find(" $ "))));
    if (content.empty() || content[0] == '*') continue;
    if (content[0] != '+') {
      statements.push_back({std::string(content), lines.number()});
    } else if (statements.empty()) {
      throw InputError({file, lines.number()}, "a continuation line has no line to continue");
    } else {
      statements.back().text += " " + std::string(content.substr(1));
    }
  }
  return statements;
}

std::string node_name(std::string_view word) { return word == "gnd" ? ground : std::string(word); }

double value_of(std::string_view word, const Element& element, const Location& where) {
  if (const auto value = parse_spice_number(word)) return *value;
  throw InputError(where, fmt::format("{} has {} where a number belongs", element.name, excerpt(word)));
}

/// [DC] value, then AC amplitude; each may be absent.
void read_source(const Words& words, Element& element, const Location& where) {
  std::size_t i = 3;
  if (i < words.size() && words[i] == "dc") ++i;
  if (i < words.size() && words[i] != "ac") element.value = value_of(words[i++], element, where);
  if (i + 1 < words.size() && words[i] == "ac") {
    element.ac = value_of(words[i + 1], element, where);
    i += 2;
  }
  if (i < words.size())
    throw InputError(where,
                     fmt::format("{} has {}; only DC and AC values are read", element.name, excerpt(words[i])));
}

Element read_element(const Words& words, const Location& where) {
  Element element{.name = std::string(words[0]), .nodes = {}, .line = where.line};
  const char kind = element.kind();
  if (std::string_view("RLCKVIEFGHX").find(kind) == std::string_view::npos) {
    throw InputError(where,
                     fmt::format("{} is not one of the linear elements R, L, C, K, V, I, E, F, G, H and X",
                                 excerpt(words[0])));
  }
  const bool source = kind == 'V' || kind == 'I';
  std::size_t nodes = kind == 'E' || kind == 'G' ? 4 : 2;
  std::size_t refers = kind == 'F' || kind == 'H' ? 1 : 0;
  if (kind == 'K') std::tie(nodes, refers) = std::pair{0, std::max<std::size_t>(words.size(), 4) - 2};
  if (kind == 'X') std::tie(nodes, refers) = std::pair{std::max<std::size_t>(words.size(), 2) - 2, 1};
  const std::size_t fields = 1 + nodes + refers + (source || kind == 'X' ? 0 : 1);
  if (source ? words.size() < fields : words.size() != fields) {
    throw InputError(where, fmt::format("{} has {} fields after its name, and takes {}", element.name,
                                        words.size() - 1, fields - 1));
  }
  for (std::size_t i = 0; i < nodes; ++i) element.nodes.push_back(node_name(words[1 + i]));
  for (std::size_t i = 0; i < refers; ++i) element.refers.emplace_back(words[1 + nodes + i]);
  if (source) {
    read_source(words, element, where);
  } else if (kind != 'X') {
    element.value = value_of(words.back(), element, where);
  }
  return element;
}

Circuit open_subcircuit(const Words& words, const Location& where) {
  if (words.size() < 3) throw InputError(where, ".subckt needs a name and its pins");
  Circuit circuit{.name = std::string(words[1]), .file = where.file};
  std::set<std::string> seen{ground};
  for (std::size_t i = 2; i < words.size(); ++i) {
    circuit.pins.push_back(node_name(words[i]));
    if (!seen.insert(circuit.pins.back()).second) {
      throw InputError(where, fmt::format("the pin {} is ground, or is listed twice", excerpt(words[i])));
    }
  }
  return circuit;
}

/// Refuses whatever a simulator might expand or run: expressions, parameters, quotes and the like.
void require_plain(const Words& words, const Location& where) {
  constexpr std::string_view allowed = "abcdefghijklmnopqrstuvwxyz0123456789_.+-";
  if (words[0][0] == '.' && words[0] != ".subckt" && words[0] != ".ends" && words[0] != ".end") {
    throw InputError(
        where, fmt::format("{} is not read: only .subckt, .ends and linear elements are", excerpt(words[0])));
  }
  for (const std::string_view word : words) {
    if (word.find_first_not_of(allowed) == std::string_view::npos) continue;
    throw InputError(where,
                     fmt::format("{} is not a plain name or number; parameters and expressions are not read",
                                 excerpt(word)));
  }
}

}  // namespace

const Circuit& SpiceLibrary::find(std::string_view name) const {
  std::set<std::string_view> used;
  for (const Circuit& circuit : subcircuits) {
    for (const Element& element : circuit.elements) {
      if (element.kind() == 'X') used.insert(element.refers[0]);
    }
  }
  std::vector<const Circuit*> matches;
  std::vector<std::string> names;
  for (const Circuit& circuit : subcircuits) {
    if (name.empty() ? !used.contains(circuit.name) : circuit.name == lower_case(name))
      matches.push_back(&circuit);
    if (names.size() < 20) names.push_back(circuit.name);
  }
  if (matches.size() == 1) return *matches[0];
  throw InputError({file}, fmt::format("{}; choose with --name from: {}",
                                       name.empty() ? "there is no single main subcircuit"
                                                    : "there is no subcircuit " + excerpt(name),
                                       join(names, ", ")));
}

SpiceLibrary parse_spice(std::string_view text, const std::string& file) {
  SpiceLibrary library{file, {}, {}};
  std::set<std::string> subcircuit_names;
  std::set<std::string> element_names;
  std::size_t opened = 0;  // the line of the .subckt that has not ended yet
  for (Statement& statement : statements_of(text, file)) {
    const Location where{file, statement.line};
    const std::string lower = lower_case(statement.text);
    const Words words = split(lower);
    require_plain(words, where);
    if (words[0] == ".end") break;
    if ((words[0] == ".subckt") == (opened != 0)) {
      throw InputError(where, opened != 0 ? "a subcircuit defined inside another is not read"
                                          : excerpt(words[0]) + " stands outside any subcircuit");
    }
    if (words[0] == ".subckt") {
      library.subcircuits.push_back(open_subcircuit(words, where));
      if (!subcircuit_names.emplace(words[1]).second)
        throw InputError(where, excerpt(words[1]) + " is defined twice");
      element_names.clear();
      opened = statement.line;
    } else if (words[0] == ".ends") {
      opened = 0;
    } else {
      if (!element_names.emplace(words[0]).second)
        throw InputError(where, excerpt(words[0]) + " is defined twice");
      if (element_names.size() > limits::flattened_elements) {
        throw InputError(where, fmt::format("the limit is {} elements", limits::flattened_elements));
      }
      library.subcircuits.back().elements.push_back(read_element(words, where));
    }
    library.statements.push_back(std::move(statement.text));
  }
  if (opened != 0) throw InputError({file, opened}, "this subcircuit has no .ends: the file is truncated");
  if (library.subcircuits.empty()) throw InputError({file}, "the file has no subcircuit");
  return library;
}

SpiceLibrary read_spice(const Path& path) { return parse_spice(read_text(path), path.string()); }

}  // namespace chokesmith
