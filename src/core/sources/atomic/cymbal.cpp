#include "core/sources/atomic/cymbal.h"

#include "core/sources/atomic/distributions.h"
#include "core/sources/atomic/partials.h"

RUMORE_KERNEL_BEGIN

struct SteadyPartial {
    static constexpr int kBatch = std::min(kVectorRegisters / 2 - 2, 8);

    Carrier carrier;
    Vec side;

    HWY_INLINE Vec next() { return carrier.next(); }
};

struct FadingPartial {
    static constexpr int kBatch = kVectorRegisters / 6;

    Carrier carrier;
    Line amplitude;
    Vec side;

    HWY_INLINE Vec next() { return amplitude.next() * carrier.next(); }
};

/// The phase so many ticks on, within ±0.5.
HWY_INLINE Vec phase_after(Vec phase, Vec speed, int ticks) {
    const Vec distance = speed * float{kTick};
    const Vec next = phase + (distance - round(distance)) * static_cast<float>(ticks);
    return next - round(next);
}

/// Starts a tick of amplitude · cos(2π phase), from the previous frame's phases, and advances those by a tick.
HWY_INLINE Carrier start_sines(float* phases, Vec speed, Vec amplitude) {
    const Vec phase = load(phases);
    store(phases, phase_after(phase, speed, 1));
    return {amplitude * sin_quarter(0.25F - abs(phase)), amplitude * cos_turns(phase - speed),
            2.0F * Carrier::cosine_of(speed)};
}

HWY_INLINE Bits sine_numbers(int first) { return to_int(lane_numbers()) + static_cast<std::uint32_t>(first); }

HWY_INLINE Vec bent_speed(const float* speeds, float bend) { return min(load(speeds) * bend, 0.5F); }

/// A sine that is bent toward Nyquist fades out over the last sixteenth of the band.
HWY_INLINE Vec audible_share(Vec speed) { return min(16.0F - 32.0F * speed, 1.0F); }

HWY_INLINE StereoGain sine_pans(Bits seed, float width, int first) {
    return pan_gains(width * bipolar(draw_property(seed, AtomProperty::Pan, sine_numbers(first))));
}

Cymbal::Cymbal(int groups, atomic::Memory& memory)
    : voices_(static_cast<std::size_t>(groups) * kLanes,
              Voice{decltype(Voice::pages)(memory.sines), decltype(Voice::ahead)(memory.overlap_add_buffers)}),
      groups_(groups) {}

void Cymbal::stop(int voice) {
    Voice& state = voices_[voice];
    state.pages.shrink(0);
    state.ahead.shrink(0);
    state.allocated = state.wanted = state.ticks_left = state.ticks_played = state.ticks_unsettled = 0;
}

void Cymbal::render(const AtomicControls& controls, LaneSet fresh, LaneSet running, int sides, AtomicRows& rows) {
    Group& group = groups_[controls.first_voice / kLanes];
    const Vec w = controls.freq_harmonicity;
    // Harmonic sines bend with the note. Recomputing them would make them jump between harmonics.
    group.tuned_to = select(mask_of(fresh) | (w == 0.0F), controls.pitch, group.tuned_to);
    const Vec bend = controls.pitch / group.tuned_to;
    const LaneSet retuned = lanes_of(group.band.moved(mask_of(running), {controls.low, controls.high, w}));
    const LaneSet rescaled =
        lanes_of(group.amplitudes.moved(mask_of(running), {controls.amp_mean, controls.amp_spread}));

    for (LaneSet lanes = running; lanes != 0;) {
        const int lane = pop_lane(lanes);
        const auto in = [&](LaneSet set) { return (set >> lane & 1U) != 0; };
        Voice& voice = voices_[controls.first_voice + lane];
        const int asked = std::clamp(static_cast<int>(controls.sines[lane]), 1, atomic::kMaxSines);
        const int wanted = std::min(asked, (voice.pages.size() + voice.pages.room()) * kPage);
        const bool fading = !in(fresh) && (wanted != voice.wanted || in(rescaled));
        if (fading) voice.ticks_left = ticks_in(kGlideSeconds, controls.rate);
        // Rendering ahead takes as long as several ticks, so the voices of a chord take turns at it.
        const int turn = 5 * (controls.first_voice + lane) % SpectralSines::kTicks;
        if (in(fresh)) voice.ticks_unsettled = turn;
        if (!in(fresh) && (fading || in(retuned) || bend[lane] != voice.bend || controls.width[lane] != voice.width)) {
            // A control that has just moved is likely to move again.
            constexpr int kTicksToSettle = 8;
            catch_up(voice);
            voice.ticks_unsettled = kTicksToSettle + turn;
        }
        voice.wanted = wanted;
        voice.bend = bend[lane];
        voice.width = controls.width[lane];

        const int tuned = in(retuned) ? 0 : voice.allocated;
        if (wanted > voice.allocated) allocate_sines(controls, lane, in(fresh) ? wanted : 0, voice);
        if (tuned < voice.allocated) {
            tune(HarmonicBand::between(controls.low[lane], controls.high[lane], group.tuned_to[lane], w[lane],
                                       w[lane] != 0),
                 controls.seed[lane], tuned, voice);
        }
        if (voice.ticks_left == 0) {
            if (!play_ahead(controls, lane, sides, voice, rows))
                (sides == 2 ? play<2, false> : play<1, false>)(controls, lane, voice, rows);
            continue;
        }
        (sides == 2 ? play<2, true> : play<1, true>)(controls, lane, voice, rows);
        if (--voice.ticks_left == 0) {
            voice.allocated = std::min(voice.allocated, (wanted + kRun - 1) / kRun * kRun);
            voice.pages.shrink((voice.allocated + kPage - 1) / kPage);
        }
    }
}

void Cymbal::allocate_sines(const AtomicControls& controls, int lane, int sounding, Voice& voice) {
    const int end = (voice.wanted + kRun - 1) / kRun * kRun;
    for (; voice.allocated < end; voice.allocated += kLanes) {
        if (voice.allocated == voice.pages.size() * kPage) voice.pages.grow();
        atomic::SinePage& page = voice.pages[voice.allocated / kPage];
        const Bits random = draw_property(controls.seed[lane], AtomProperty::Phase, sine_numbers(voice.allocated));
        store(&page.phase[voice.allocated % kPage], 0.5F * bipolar(random));
        store(&page.amplitude[voice.allocated % kPage],
              sounding > 0 ? amplitudes(controls, lane, sounding, voice.allocated) : 0.0F);
    }
}

/// Stratified frequencies give every band its share of the sines, so that the lowest octaves have no holes.
void Cymbal::tune(const HarmonicBand& band, Bits seed, int from, Voice& voice) {
    const Bits scramble = draw_property(seed, AtomProperty::Frequency, 0U);
    for (int first = from; first < voice.allocated; first += kLanes) {
        store(&voice.pages[first / kPage].speed[first % kPage],
              band.at(stratified_deviate(scramble, sine_numbers(first))));
    }
}

HWY_INLINE Vec Cymbal::amplitudes(const AtomicControls& controls, int lane, int sounding, int first) {
    Vec amplitude = controls.amp_mean[lane];
    if (controls.amp_varies) {
        const Bits random = draw_property(controls.seed[lane], AtomProperty::Amplitude, sine_numbers(first));
        amplitude += controls.amp_spread[lane] * standard_deviate(controls.distribution, random);
    }
    const Vec level = kAtomicLevel * sqrt(2.0F / static_cast<float>(sounding));
    return only(lane_numbers() < static_cast<float>(sounding - first), amplitude * level);
}

template <int Sides, bool Fading>
void Cymbal::play(const AtomicControls& controls, int lane, Voice& voice, AtomicRows& rows) {
    const Bits seed = controls.seed[lane];
    const float fade_step = Fading ? 1 / static_cast<float>(voice.ticks_left) : 0;
    const int last_page = voice.pages.size() - 1;
    const auto start = [&](int first) __attribute__((always_inline)) {
        atomic::SinePage& page = voice.pages[first / kPage];
        const int slot = first % kPage;
        // Many voices outgrow the cache, and a page's arrays are too short for the hardware prefetcher.
        const atomic::SinePage& next_page = voice.pages[std::min(first / kPage + 1, last_page)];
        for (const auto* column : {&next_page.phase, &next_page.speed, &next_page.amplitude})
            __builtin_prefetch(&(*column)[slot]);
        const Vec speed = bent_speed(&page.speed[slot], voice.bend);
        const MidSide pan = Sides == 2 ? MidSide::of(sine_pans(seed, voice.width, first)) : MidSide{1.0F, 0.0F};
        const Vec gain = audible_share(speed) * pan.mid;
        const Vec amplitude = load(&page.amplitude[slot]);
        if constexpr (Fading) {
            const Vec change = (amplitudes(controls, lane, voice.wanted, first) - amplitude) * fade_step;
            store(&page.amplitude[slot], amplitude + change);
            return FadingPartial{
                start_sines(&page.phase[slot], speed, gain), {amplitude, change * (1.0F / kTick)}, pan.side};
        } else {
            return SteadyPartial{start_sines(&page.phase[slot], speed, amplitude * gain), pan.side};
        }
    };
    add_partials<Sides>(Fading ? voice.allocated : voice.wanted, start, lane, rows);
}

bool Cymbal::play_ahead(const AtomicControls& controls, int lane, int sides, Voice& voice, AtomicRows& rows) const {
    // Below this the FFT costs more than the sines.
    constexpr int kFewestSines = 8 * kLanes;
    if (voice.ticks_unsettled > 0) --voice.ticks_unsettled;
    if (voice.ticks_unsettled > 0 || voice.wanted < kFewestSines) return false;
    if (voice.ahead.size() == 0) {
        if (!voice.ahead.grow()) return false;
        render_ahead(controls, lane, sides, voice);
    }
    const int start = voice.ticks_played * kTick;
    for (int side = 0; side < sides; ++side) {
        const float* const frames = &voice.ahead[0].sides[side][start];
        for (int frame = 0; frame < kTick; frame += kLanes) add_to(&rows[side][lane][frame], load(frames + frame));
    }
    if (++voice.ticks_played == SpectralSines::kTicks) catch_up(voice);
    return true;
}

void Cymbal::render_ahead(const AtomicControls& controls, int lane, int sides, Voice& voice) const {
    SpectralSines sines(tables_);
    for (int first = 0; first < voice.wanted; first += kLanes) {
        const atomic::SinePage& page = voice.pages[first / kPage];
        const int slot = first % kPage;
        const Vec speed = bent_speed(&page.speed[slot], voice.bend);
        const Vec amplitude = load(&page.amplitude[slot]) * audible_share(speed);
        // A mono voice has both sides all the same, since it may widen before these ticks are out.
        const StereoGain pan = sides == 2 ? sine_pans(controls.seed[lane], voice.width, first) : StereoGain{1.0F, 1.0F};
        sines.add(speed, phase_after(load(&page.phase[slot]), speed, SpectralSines::kTicks / 2) + speed,
                  {amplitude * pan.left, amplitude * pan.right}, std::min(kLanes, voice.wanted - first));
    }
    sines.render(voice.ahead[0].sides[0].data(), voice.ahead[0].sides[1].data());
}

void Cymbal::catch_up(Voice& voice) {
    if (voice.ahead.size() == 0) return;
    for (int first = 0; first < voice.wanted; first += kLanes) {
        atomic::SinePage& page = voice.pages[first / kPage];
        float* const phases = &page.phase[first % kPage];
        store(phases,
              phase_after(load(phases), bent_speed(&page.speed[first % kPage], voice.bend), voice.ticks_played));
    }
    voice.ahead.shrink(0);
    voice.ticks_played = 0;
}

RUMORE_KERNEL_END
