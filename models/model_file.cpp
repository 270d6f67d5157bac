#include "models/model_file.hpp"

#include <fmt/core.h>

#include "support/json.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"

namespace chokesmith {
namespace {

constexpr const char* format_name = "chokesmith-model";
constexpr std::size_t format_version = 1;

Json to_json(const Rational& f) {
  Json real_poles = Json::array();
  for (const auto& [residue, pole] : f.real_poles)
    real_poles.append(Json::object({{"residue", residue}, {"pole", pole}}));
  Json pairs = Json::array();
  for (const auto& [a, b, m, n] : f.pairs) pairs.append(Json::object({{"a", a}, {"b", b}, {"m", m}, {"n", n}}));
  return Json::object({{"constant", f.constant},
                       {"proportional", f.proportional},
                       {"real_poles", real_poles},
                       {"pairs", pairs}});
}

void add_device(Json& file, const Choke& choke) {
  Json windings = Json::array();
  for (const Winding& winding : choke.windings)
    windings.append(std::vector{winding.start + 1, winding.end + 1});
  Json admittances = Json::object();
  const std::vector<PatternFamily> families = pattern_families(choke.windings.size());
  for (std::size_t f = 0; f < families.size(); ++f) {
    admittances.set(families[f].series_name,
                    to_json(choke.families[f].series).set("bypass", choke.families[f].bypass));
    admittances.set(families[f].shunt_name, to_json(choke.families[f].shunt));
  }
  file.set("kind", "choke")
      .set("windings", windings)
      .set("resistance_ohm", choke.resistance)
      .set("admittances", admittances);
  if (!choke.saturation) return;
  Json hinges = Json::array();
  for (const auto& [weight, knee, width] : choke.saturation->curve.hinges)
    hinges.append(Json::object({{"weight", weight}, {"knee_a", knee}, {"width_a", width}}));
  file.set("saturation",
           Json::object({{"hinges", hinges}, {"leakage_share", choke.saturation->leakage_share}}));
}

void add_device(Json& file, const Part& part) {
  file.set("kind", "part")
      .set("resistance_ohm", part.port.resistance)
      .set("admittance", to_json(part.port.admittance).set("bypass", part.port.bypass));
}

Json to_json(const Provenance& provenance) {
  Json errors = Json::array();
  for (const auto& [of, rms, unit] : provenance.errors)
    errors.append(Json::object({{"of", of}, {"rms", rms}, {"unit", unit}}));
  return Json::object(
      {{"sources", provenance.sources},
       {"method", provenance.method},
       {"band_hz", provenance.band ? std::vector{provenance.band->low, provenance.band->high} : Json()},
       {"errors", errors},
       {"resistance_estimated", provenance.resistance_estimated},
       {"notes", provenance.notes}});
}

std::vector<JsonReader> two_items(const JsonReader& list) {
  std::vector<JsonReader> items = list.items();
  if (items.size() != 2) throw list.error("must hold two numbers");
  return items;
}

/// `order` counts the poles of the whole model.
Rational read_rational(const JsonReader& json, std::size_t& order) {
  Rational f{json["constant"].number(), json["proportional"].number()};
  for (const JsonReader& term : json["real_poles"].items())
    f.real_poles.push_back({term["residue"].number(), term["pole"].number()});
  for (const JsonReader& pair : json["pairs"].items()) {
    f.pairs.push_back({pair["a"].number(), pair["b"].number(), pair["m"].number(), pair["n"].number()});
  }
  order += f.order();
  if (order > limits::model_order)
    throw json.error(fmt::format("takes the model past the limit of order {}", limits::model_order));
  return f;
}

Saturation read_saturation(const JsonReader& json, const Choke& choke) {
  Saturation saturation{{}, json["leakage_share"].number()};
  for (const JsonReader& hinge : json["hinges"].items())
    saturation.curve.hinges.push_back(
        {hinge["weight"].number(), hinge["knee_a"].number(), hinge["width_a"].number()});
  if (!saturation.curve.is_valid() || saturation.leakage_share < 0)
    throw json.error("must hold positive numbers");
  for (const Choke::Admittances& family : choke.families) {
    if (!(family.series.residue_at_origin() > 0)) throw json.error("needs an inductor in each series mode");
  }
  return saturation;
}

Choke read_choke(const JsonReader& json) {
  Choke choke;
  for (const JsonReader& winding : json["windings"].items()) {
    const auto ends = two_items(winding);
    choke.windings.push_back({ends[0].count() - 1, ends[1].count() - 1});
  }
  try {
    require_windings(choke.windings, 2 * choke.windings.size());
  } catch (const InputError& failure) {
    throw json["windings"].error(std::string("is wrong: ") + failure.what());
  }
  choke.resistance = json["resistance_ohm"].number();
  std::size_t order = 0;
  for (const PatternFamily& family : pattern_families(choke.windings.size())) {
    choke.families.push_back({read_rational(json["admittances"][family.series_name], order),
                              read_rational(json["admittances"][family.shunt_name], order),
                              json["admittances"][family.series_name]["bypass"].number()});
  }
  if (json.has("saturation")) choke.saturation = read_saturation(json["saturation"], choke);
  return choke;
}

decltype(Model::device) read_device(const JsonReader& json) {
  const std::string kind = json["kind"].text();
  std::size_t order = 0;
  if (kind == "choke") return read_choke(json);
  if (kind == "part")
    return Part{{json["resistance_ohm"].number(), read_rational(json["admittance"], order),
                 json["admittance"]["bypass"].number()}};
  throw json["kind"].error("is not known: " + excerpt(kind));
}

std::vector<std::string> read_texts(const JsonReader& list) {
  std::vector<std::string> texts;
  for (const JsonReader& item : list.items()) texts.push_back(item.text());
  return texts;
}

Provenance read_provenance(const JsonReader& json) {
  Provenance provenance{.sources = read_texts(json["sources"]), .method = json["method"].text()};
  if (json.has("band_hz")) {
    const auto ends = two_items(json["band_hz"]);
    provenance.band = {ends[0].number(), ends[1].number()};
    if (!(0 < provenance.band->low && provenance.band->low <= provenance.band->high)) {
      throw json["band_hz"].error("must hold two positive frequencies, the lower first");
    }
  }
  for (const JsonReader& error : json["errors"].items()) {
    provenance.errors.push_back(
        {error["of"].text(), error.has("rms") ? error["rms"].number() : infinity, error["unit"].text()});
  }
  provenance.resistance_estimated = json["resistance_estimated"].flag();
  provenance.notes = read_texts(json["notes"]);
  return provenance;
}

}  // namespace

std::string format_model(const Model& model) {
  Json file = Json::object({{"format", format_name}, {"version", format_version}, {"name", model.name}});
  std::visit([&](const auto& device) { add_device(file, device); }, model.device);
  return file.set("provenance", to_json(model.provenance)).text();
}

Model parse_model(std::string_view text, const std::string& file) {
  const JsonReader json(text, file);
  if (!json.has("format") || json["format"].text() != format_name) {
    throw json.error(fmt::format(R"(is not a model: it lacks "format": "{}")", format_name));
  }
  if (const std::size_t version = json["version"].count(); version != format_version) {
    throw json.error(
        fmt::format("has format version {}, and this release reads version {}", version, format_version));
  }
  const std::string name = json["name"].text();
  if (subcircuit_name_from(name) != name)
    throw json["name"].error("is not a plain SPICE name: " + excerpt(name));
  return {name, read_device(json), json.has("provenance") ? read_provenance(json["provenance"]) : Provenance{}};
}

Model read_model(const Path& path) { return parse_model(read_text(path), path.string()); }

}  // namespace chokesmith
