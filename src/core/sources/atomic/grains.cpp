#include "core/sources/atomic/grains.h"

#include "core/sources/atomic/atom.h"
#include "core/sources/atomic/grain_loudness.h"

RUMORE_KERNEL_BEGIN

inline std::shared_ptr<atomic::GrainMemory> share_grain_memory(SourceMemory& memory) {
    std::shared_ptr<atomic::GrainMemory> shared = memory.grains.lock();
    if (!shared) memory.grains = shared = std::make_shared<atomic::GrainMemory>(memory.slots);
    return shared;
}

Grains::Grains(int groups, SourceMemory& memory)
    : memory_(memory),
      shared_(share_grain_memory(memory)),
      voices_(static_cast<std::size_t>(groups) * kLanes, Voice{GrainStream(*shared_)}),
      groups_(groups) {}

bool Grains::sound_changed(const Voices& voices) {
    const PreparedSound* const sound = voices.sound(sound_);
    const std::uint64_t serial = sound == nullptr ? 0 : sound->serial;
    return std::exchange(groups_[voices].sound_serial, serial) != serial;
}

void Grains::render(const Voices& voices, const AtomicControls& controls, LaneSet fresh_lanes, LaneSet running_lanes,
                    int sides, AtomicRows& rows) {
    // A shorter window could not be drawn with the sound's samples.
    constexpr float kShortestSigmaInSamples = 1.2F;
    // Grains of the input keep far enough behind the present for the pitch to rise by a semitone.
    constexpr float kRoomToBend = 0.12F;
    const PreparedSound* const prepared = voices.sound(sound_);
    if (prepared == nullptr) return;
    const GrainMaterial material = material_of(*prepared);
    const bool live = material.live_end.has_value();
    const Mask fresh = mask_of(fresh_lanes);
    const Mask running = mask_of(running_lanes);

    // Speeds are in samples of the sound for each frame.
    const float own_speed = material.rate / controls.rate;
    const Vec speed = clamp(own_speed * transposition(voices), 1.0F / 1024, float{atomic::kFastestGrain});
    const Vec scan = own_speed * voices[scan_];
    const Vec drift = live ? abs(speed - 1.0F) + kRoomToBend * speed : abs(speed - scan);

    const Vec extent = controls.sigma_varies ? atomic::kExtent * exp2(controls.sigma_octaves) : atomic::kExtent;
    const Vec shortest = kShortestSigmaInSamples / speed;
    Vec sigma = max(controls.sigma, shortest);
    // The input's history has only a second to spare on either side of a grain.
    if (live) sigma = min(sigma, controls.rate / (extent * drift));
    const Vec lookahead = extent * sigma + 1.0F;
    const Vec density = limit_density(voices, controls, running, 2.0F * lookahead + float{kTick});
    const GrainOverlap overlap{.density = density,
                               .sigma = sigma,
                               .stray = voices[scatter_] * (grain_range(material) / material.rate),
                               .ratio = speed / own_speed,
                               .motion = voices[scan_] + (live ? 1.0F : 0.0F)};
    const GrainLoudness loudness = predict_grain_loudness(controls, overlap);

    OnsetClock& clock = groups_[voices].clock;
    Spawning spawning{material, clock.open(controls, fresh, running, lookahead), sigma, shortest, loudness.gain, fresh,
                      {}};
    const Vec margin = drift * (lookahead + (live ? 2.0F * kTick : 0.0F)) + (live ? 2.0F : 0.0F);
    LaneSet playing = 0;
    for (LaneSet lanes = running_lanes; lanes != 0;) {
        const int lane = pop_lane(lanes);
        Voice& voice = voices_[controls.first_voice + lane];
        if ((fresh_lanes >> lane & 1U) != 0) voice.scanned = -controls.onset[lane] * scan[lane];
        spawning.places[lane] = {voices[position_][lane], voices[scatter_][lane], scan[lane], voice.scanned,
                                 margin[lane]};
        voice.scanned += kTick * static_cast<double>(scan[lane]);
        if (voice.stream.begin(speed[lane])) playing |= 1U << lane;
    }
    clock.list(controls, spawning.window, density, [&](const OnsetList& events) { spawn(controls, spawning, events); });
    while (playing != 0) {
        const int lane = pop_lane(playing);
        const float load = controls.harmonic_in_time ? loudness.load[lane] : 0;
        voices_[controls.first_voice + lane].stream.render(material, controls.rate, load, sides, lane, rows);
    }
}

GrainMaterial Grains::material_of(const PreparedSound& prepared) const {
    if (!prepared.sound) return {memory_.input.samples(), memory_.rate, false, memory_.input.end()};
    return {prepared.sound->samples, prepared.sound->rate, prepared.sound->kind == Sound::Kind::Cycle, std::nullopt};
}

/// Key tracking turns about key 60, so that without it every key plays the sound at its own pitch.
Vec Grains::transposition(const Voices& voices) const {
    const Vec semitones = (voices.key - 60.0F) * voices[keytrack_] + voices.detune + 12.0F * voices[octave_] +
                          voices[tune_] + 0.01F * voices[fine_];
    return exp2(semitones / 12.0F);
}

/// Lowers the density of voices that would overflow the pool, so that each gets an equal part and stays as loud.
Vec Grains::limit_density(const Voices& voices, const AtomicControls& controls, Mask running, Vec lifetime) {
    using atomic::GrainMemory;
    const int users = std::max(shared_->users, count(running));
    const int share = std::min(GrainMemory::kCapacity / std::max(users, 1), GrainMemory::kMostInVoice);
    const Vec density = min(controls.density * voices.tick.thinning, 0.95F * static_cast<float>(share) / lifetime);
    groups_[voices].skipped.count(controls, running, density, memory_.skipped_grains);
    return density;
}

void Grains::spawn(const AtomicControls& controls, const Spawning& spawning, const OnsetList& events) {
    for (int first = 0; first < events.count; first += kLanes) {
        const OnsetBatch batch(controls, events, first);
        const Vec centre = spawning.window.centres(controls, batch);
        Vec sigma = batch.sigmas(controls, spawning.sigma);
        // While sigma rises, a grain is shortened if it should already have begun.
        const Vec pre_roll = batch.own(only(spawning.fresh, 1e9F));
        sigma = max(min(sigma, (centre + pre_roll) * (1 / atomic::kExtent)), batch.own(spawning.shortest_sigma));
        const Vec amplitude = batch.amplitudes(controls, spawning.gain);
        const StereoGain pan = pan_gains(batch.pans(controls));
        const Vec left = amplitude * pan.left;
        const Vec right = amplitude * pan.right;
        // A grain has no frequency to draw, so that stream scatters its place.
        const Vec stray = bipolar(batch.random(AtomProperty::Frequency));

        for (int event = 0; event < batch.count; ++event) {
            const std::uint32_t lane = batch.lanes[event];
            const double place = spawning.places[lane].of_grain(spawning.material, centre[event], stray[event]);
            if (!voices_[controls.first_voice + lane].stream.add(centre[event], sigma[event],
                                                                 {left[event], right[event]}, place, spawning.material))
                ++memory_.skipped_grains;
        }
    }
}

RUMORE_KERNEL_END
