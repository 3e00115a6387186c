#include "core/sources/atomic/cymbal.h"

#include "core/sources/atomic/distributions.h"
#include "core/sources/atomic/partials.h"

RUMORE_KERNEL_BEGIN

struct SteadyPartial {
    static constexpr int kBatch = std::min(kVectorRegisters / 2 - 2, 8);

    Carrier carrier;
    StereoGain pan;

    HWY_INLINE Vec next() { return carrier.next(); }
};

struct FadingPartial {
    static constexpr int kBatch = kVectorRegisters / 6;

    Carrier carrier;
    Line amplitude;
    StereoGain pan;

    HWY_INLINE Vec next() { return amplitude.next() * carrier.next(); }
};

/// Starts a tick of amplitude · cos(2π phase), from the previous frame's phases, and advances those by a tick.
HWY_INLINE Carrier start_sines(float* phases, Vec speed, Vec amplitude) {
    const Vec phase = load(phases);
    const Vec distance = speed * float{kTick};
    const Vec next = phase + (distance - round(distance));
    store(phases, next - round(next));
    return {amplitude * sin_quarter(0.25F - abs(phase)), amplitude * cos_turns(phase - speed),
            2.0F * Carrier::cosine_of(speed)};
}

HWY_INLINE Bits sine_numbers(int first) { return to_int(lane_numbers()) + static_cast<std::uint32_t>(first); }

Cymbal::Cymbal(int groups, atomic::Memory& memory)
    : voices_(static_cast<std::size_t>(groups) * kLanes, Voice{decltype(Voice::pages)(memory.sines)}),
      groups_(groups) {}

void Cymbal::stop(int voice) {
    Voice& state = voices_[voice];
    state.pages.shrink(0);
    state.allocated = state.wanted = state.ticks_left = 0;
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
        voice.wanted = wanted;

        const int tuned = in(retuned) ? 0 : voice.allocated;
        if (wanted > voice.allocated) allocate_sines(controls, lane, in(fresh) ? wanted : 0, voice);
        if (tuned < voice.allocated) {
            tune(HarmonicBand::between(controls.low[lane], controls.high[lane], group.tuned_to[lane], w[lane],
                                       w[lane] != 0),
                 controls.seed[lane], tuned, voice);
        }
        if (voice.ticks_left == 0) {
            (sides == 2 ? play<2, false> : play<1, false>)(controls, lane, bend[lane], voice, rows);
            continue;
        }
        (sides == 2 ? play<2, true> : play<1, true>)(controls, lane, bend[lane], voice, rows);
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
void Cymbal::play(const AtomicControls& controls, int lane, float bend, Voice& voice, AtomicRows& rows) {
    const Bits seed = controls.seed[lane];
    const float width = controls.width[lane];
    const float fade_step = Fading ? 1 / static_cast<float>(voice.ticks_left) : 0;
    const int last_page = voice.pages.size() - 1;
    const auto start = [&](int first) __attribute__((always_inline)) {
        atomic::SinePage& page = voice.pages[first / kPage];
        const int slot = first % kPage;
        // Many voices outgrow the cache, and a page's arrays are too short for the hardware prefetcher.
        const atomic::SinePage& next_page = voice.pages[std::min(first / kPage + 1, last_page)];
        for (const auto* column : {&next_page.phase, &next_page.speed, &next_page.amplitude})
            __builtin_prefetch(&(*column)[slot]);
        const Vec speed = min(load(&page.speed[slot]) * bend, 0.5F);
        // A sine that is bent toward Nyquist fades out over the last sixteenth of the band.
        const Vec audible = min(16.0F - 32.0F * speed, 1.0F);
        const Vec amplitude = load(&page.amplitude[slot]);
        const StereoGain pan =
            Sides == 2 ? pan_gains(width * bipolar(draw_property(seed, AtomProperty::Pan, sine_numbers(first))))
                       : StereoGain{};
        if constexpr (Fading) {
            const Vec change = (amplitudes(controls, lane, voice.wanted, first) - amplitude) * fade_step;
            store(&page.amplitude[slot], amplitude + change);
            return FadingPartial{
                start_sines(&page.phase[slot], speed, audible), {amplitude, change * (1.0F / kTick)}, pan};
        } else {
            return SteadyPartial{start_sines(&page.phase[slot], speed, amplitude * audible), pan};
        }
    };
    add_partials<Sides>(Fading ? voice.allocated : voice.wanted, start, lane, rows);
}

RUMORE_KERNEL_END
