#include "emissions/noise_sources.hpp"

#include <vector>

#include "emissions/study_keys.hpp"
#include "models/model_file.hpp"

namespace chokesmith {

SystemPart source_in(const Toml& entry, Warnings& /*warnings*/) {
  entry.allow({"name", "nodes", "model", "switching_frequency"});
  const Model model = blamed_on(entry["model"], [&] { return read_model(entry["model"].path()); });
  const Source* source = std::get_if<Source>(&model.device);
  if (source == nullptr || source->hz.empty())
    throw entry["model"].error("is no noise source; thevenin and device make those");
  const auto volts = [copy = *source](double hz) {
    std::vector<Complex> on_pins = copy.volts_at(hz);
    on_pins.emplace_back();
    return std::vector<std::vector<Complex>>{on_pins};
  };
  return {"",
          {},
          component_of(model),
          {},
          Noise{volts,
                {source->hz.front(), source->hz.back()},
                entry.amount("switching_frequency", "Hz", source->switching_hz.value_or(0)),
                source->hz}};
}

}  // namespace chokesmith
