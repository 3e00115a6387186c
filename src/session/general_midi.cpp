#include "session/general_midi.h"

#include <cmath>

#include "core/notes/controllers.h"
#include "session/dispatch.h"
#include "session/song_patch.h"
#include "store/song.h"
#include "support/log.h"

namespace rumore {
namespace {

constexpr float kDefaultChannelVolume = 100;
constexpr float kDefaultReverbSend = 40;
/// Patches are levelled to be played alone, and a whole band of them needs room under the limiter.
constexpr float kBandHeadroom = 4;

/// GM2's first reverb for songs is a hall. Its low cut keeps the bass and the kick clear.
constexpr std::array<std::pair<std::string_view, float>, 5> kSongHall{{{"master/reverb/size", 0.7F},
                                                                       {"master/reverb/decay", 1.8F},
                                                                       {"master/reverb/predelay", 0.02F},
                                                                       {"master/reverb/low_cut", 160},
                                                                       {"master/reverb/level", 0.8F}}};

}  // namespace

const GeneralMidiSound& GeneralMidi::Choice::sound() const {
    constexpr int kXgEffects = 64, kGm2Drums = 120, kGm2Instruments = 121, kXgEffectKits = 126, kXgDrums = 127;
    constexpr int kEffectsKit = 56, kBreathNoise = 121;
    // GS keeps the instruments of older modules in the banks where XG has its drums.
    const bool xg_banks = standard != MidiStandard::Gs;
    if (xg_banks && bank == kXgEffectKits) return general_midi_sound(kEffectsKit, true);
    const bool drums = bank == kGm2Drums || (xg_banks && bank == kXgDrums) || (drum_channel && bank != kGm2Instruments);
    // The programs of XG's bank of effects have nothing to do with the instruments of the same numbers.
    const bool effect = !drums && standard == MidiStandard::Xg && bank == kXgEffects;
    return general_midi_sound(effect ? kBreathNoise : program, drums);
}

void GeneralMidi::start(std::uint64_t frame) {
    const std::array sounds{general_midi_sound(0, false), general_midi_sound(0, true)};
    const std::array versions{read(sounds[0]), read(sounds[1])};
    const auto kind_of = [](int part) -> std::size_t { return part + 1 == kDrumChannel ? 1 : 0; };
    Scene scene;
    for (const auto& [id, value] : kSongHall) scene.master[master_table().find(id).value_or(0)] = value;
    for (int number = 0; number < kParts; ++number) {
        const GeneralMidiSound& sound = sounds[kind_of(number)];
        PartScene& part = scene.parts[number];
        part.patch_name = sound.patch;
        part.patch = patch_for_songs(versions[kind_of(number)]->patch, sound.octaves, 0);
        part[Setup::Enabled] = 1;
        part[Setup::Channel] = static_cast<float>(number + 1);
        part[Setup::Volume] = 20 * std::log10(volume_gain(kDefaultChannelVolume));
        part[Setup::Reverb] = kDefaultReverbSend / 127;
    }
    rack_.follow_general_midi(true);
    rack_.load_scene(scene, frame, Rack::Volume::Keep);
    for (int part = 0; part < kParts; ++part) {
        parts_[part].choice = {.drum_channel = kind_of(part) == 1};
        adopt(part, sounds[kind_of(part)], versions[kind_of(part)], frame);
    }
}

void GeneralMidi::stop(std::uint64_t frame) {
    rack_.follow_general_midi(false);
    for (const MidiMessage::Kind kind : {MidiMessage::Kind::ResetParts, MidiMessage::Kind::ResetMaster})
        rack_.engine().play_midi({.kind = kind}, kAllParts, {frame});
    rack_.record_layout({.kind = MidiMessage::Kind::ResetMaster});
    for (int part = 0; part < kParts; ++part) {
        rack_.forget_midi_mix(part, frame);
        rack_.engine().send_trim(part, 0, frame);
    }
}

void GeneralMidi::receive(const Request& request, int part, const MidiMessage& message) {
    using Kind = MidiMessage::Kind;
    const PartScene& scene = rack_.scene().parts[part];
    Choice& choice = parts_[part].choice;
    if (message.kind == Kind::Control && message.number == midi::kReverb) {
        const ValueId id = ValueId::of(part, Setup::Reverb);
        rack_.record_midi_mix(id, static_cast<float>(message.value) / 127);
        return rack_.engine().send_value(id, request.frame);
    }
    if (message.kind == Kind::ResetParts) {
        choice = {static_cast<MidiStandard>(message.number), scene[Setup::Channel] == kDrumChannel};
        rack_.set({ValueId::Kind::Patch, part, patch_table().find("voice/glide").value_or(0)}, 0, {request.frame});
    } else if (message.kind == Kind::DrumChannel) {
        choice.drum_channel = message.number != 0;
        choice.bank = 0;
    } else if (message.kind == Kind::Program) {
        choice.bank = message.data / 128;
        choice.program = message.number;
    } else {
        return;
    }
    if (scene[Setup::ProgramChange] != 0) load(request, part);
}

void GeneralMidi::load(const Request& request, int part) {
    const PartState& state = parts_[part];
    const GeneralMidiSound& sound = state.choice.sound();
    // Songs repeat their programs, and a reset asks for sixteen at once.
    if (sound == state.sound && watcher_.serial(part) == state.serial) return;
    request.load(Reach::lane(part), [this, part, sound]() -> Controller::Finish {
        return [this, part, sound, version = read(sound)](std::uint64_t frame) {
            if (!on()) return;
            const float glide = rack_.scene().parts[part].patch.get("voice/glide");
            rack_.load(part, sound.patch, patch_for_songs(version->patch, sound.octaves, glide), frame);
            adopt(part, sound, version, frame);
            log::debug("part {} plays {}", part + 1, sound.patch);
        };
    });
}

PatchWatcher::SharedVersion GeneralMidi::read(const GeneralMidiSound& sound) const {
    Document document = library_.read(kPatches, sound.patch);
    return PatchWatcher::parse(document.origin, std::move(document.bytes), library_);
}

void GeneralMidi::adopt(int part, const GeneralMidiSound& sound, PatchWatcher::SharedVersion version,
                        std::uint64_t frame) {
    watcher_.watch(part, {sound.patch, {}, std::move(version)});
    rack_.engine().send_trim(part, sound.level - kBandHeadroom, frame);
    parts_[part].sound = sound;
    parts_[part].serial = watcher_.serial(part);
}

}  // namespace rumore
