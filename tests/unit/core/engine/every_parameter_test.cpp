// No parameter may be a stub: each must change the sound of some patch.
#include <doctest/doctest.h>

#include <cmath>

#include "core/engine/random_patch.h"

using namespace rumore;
using namespace rumore::test;

namespace {

constexpr int kRate = 16000;
constexpr std::size_t kFrames = 2400;

/// "pulsar/2" for "pulsar/2/width", and "cloud" for "cloud/spread".
std::string module_of(const std::string& id) {
    const std::size_t slash = id.find('/');
    return id.substr(0, std::isdigit(id[slash + 1]) != 0 ? id.find('/', slash + 1) : slash);
}

/// A patch in which the module is heard, and whatever counts or takes time is quick enough to get to its end.
Patch stage_for(const std::string& module, Chance& chance) {
    Patch patch;
    for (std::size_t index = 0; index < parameters().size(); ++index) {
        const Parameter& parameter = parameters()[index];
        if (module_of(parameter.id) != module || parameter.id.ends_with("octave") || chance.below(2) == 0) continue;
        const bool time = parameter.unit == "s";
        patch.values[index] = time ? parameter.constrain(0.03F * chance.unit()) : parameter.value_at(chance.unit());
    }
    const auto set = [&](const std::string& name, auto value) {
        if (find_parameter(module + '/' + name)) patch.set(module + '/' + name, value);
    };
    patch.set("wind/level", 0.2F);
    set("level", 0.5F);
    set("mix", 0.5F);
    if (module == "voice") patch.set("filter/1/type", "lowpass");
    if (module == "voice") patch.set("filter/2/type", "highpass");
    if (module.starts_with("steps/") && chance.below(4) > 0) {
        set("rate", 100.0F);
        set("length", 16.0F);
        set("sync", "1/64t");
    }
    if (module == "seq" && chance.below(4) > 0) {
        set("length", 32.0F);
        set("interval", 0.01F);
        set("sync", "off");
    }
    if (module == "atomic") patch.set("atomic/sound", "sweep");
    if (module.starts_with("pulsar/")) {
        patch.set(module + "/sound", "sweep");
        patch.set(module + "/envelope_sound", "sweep");
        if (chance.below(4) == 0) set("wave", "sound");
        if (chance.below(4) == 0) {
            set("overflow", "cut");
            set("overlap_limit", 0.0F);
            set("formant", 100.0F);
        }
    }
    if (module == "arp") set("sync", "1/64t");
    const bool slot = module.starts_with("mod/");
    if (slot || parameters()[find_parameter("mod/1/source").value()].find_choice(module)) {
        const std::string route = slot ? module : "mod/1";
        patch.set(route + "/source", slot ? "velocity" : module);
        patch.set(route + "/target", "voice/tune");
        patch.set(route + "/amount", 0.1F);
    }
    return patch;
}

std::vector<float> play(Engine& engine, const Patch& patch, bool sequence) {
    std::vector<float> sweep(5000);
    for (std::size_t frame = 0; frame < sweep.size(); ++frame)
        sweep[frame] = std::sin(1e-4F * static_cast<float>(frame * frame));
    engine.set_sound("sweep", sweep, kRate);
    engine.load(0, patch);
    engine.send({0, 0, event::Tempo{300}});
    engine.send({0, 0, event::ChannelControl{event::Control::Bend, 0.5F}});
    engine.send({0, 0, event::Sequencer{sequence}});
    engine.send({100, 0, event::NoteOn{60, 100}});
    engine.send({400, 0, event::NoteOn{76, 80}});
    engine.send({1400, 0, event::NoteOff{60}});
    return render(engine, sequence ? 3 * kFrames : kFrames);
}

bool differ(const Patch& one, const Patch& other, bool sequence) {
    Engine first({kRate, 2});
    Engine second({kRate, 2});
    const std::vector<float> a = play(first, one, sequence);
    const std::vector<float> b = play(second, other, sequence);
    return !std::ranges::equal(a, b, [](float x, float y) { return std::abs(x - y) < 1e-3F; });
}

}  // namespace

TEST_CASE("every parameter changes the sound in some patch" * doctest::test_suite("slow")) {
    for (std::size_t index = 0; index < parameters().size(); ++index) {
        const Parameter& parameter = parameters()[index];
        Chance chance{std::mt19937(static_cast<unsigned>(index))};
        bool heard = false;
        for (int attempt = 0; attempt < 200 && !heard; ++attempt) {
            const Patch patch = stage_for(module_of(parameter.id), chance);
            Patch changed = patch;
            changed.values[index] = chance.extreme(parameter);
            heard = changed != patch && differ(patch, changed, parameter.id.starts_with("seq/"));
        }
        CHECK_MESSAGE(heard, parameter.id);
    }
}
