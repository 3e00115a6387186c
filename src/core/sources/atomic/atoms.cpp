#include "core/sources/atomic/atoms.h"

RUMORE_KERNEL_BEGIN

Atoms::Atoms(int groups, SourceMemory& memory)
    : memory_(memory), voices_(static_cast<std::size_t>(groups) * kLanes, Voice(memory.atomic)), groups_(groups) {}

void Atoms::stop(int voice) {
    Voice& state = voices_[voice];
    state.long_atoms.release();
    state.slow_atoms.release();
    state.short_atoms.release();
    if (std::exchange(state.shares_pool, false)) --memory_.atomic.atom_users;
}

void Atoms::render(const AtomicControls& controls, float thinning, LaneSet fresh_lanes, LaneSet running_lanes,
                   int sides, AtomicRows& rows) {
    // A longer sigma needs events from further ahead. This limits how far the lookahead grows in one tick.
    constexpr float kMaxLookaheadGrowth = 8 * kTick;
    Group& group = groups_[controls.first_voice / kLanes];
    const Mask fresh = mask_of(fresh_lanes);
    const Mask running = mask_of(running_lanes);
    const bool pulses = controls.mode == atomic::Mode::Geiger;
    if (!pulses) join_pool(controls, fresh_lanes);

    const Vec extent = controls.sigma_varies ? atomic::kExtent * exp2(controls.sigma_octaves) : atomic::kExtent;
    const Vec sigma = select(fresh, controls.sigma, min(controls.sigma, group.sigma + kMaxLookaheadGrowth / extent));
    group.sigma = select(running, pulses ? 0.0F : sigma, group.sigma);
    const Vec lookahead = extent * group.sigma + atomic::kPulseMargin;
    Vec density = limit_density(controls, thinning, running, lookahead, group);
    if (fresh_lanes != 0 && !pulses) density = select(fresh, min(density, initial_density(fresh, lookahead)), density);
    update_loudness(controls, fresh, running, density, group);

    const AtomSettings settings{
        group.clock.open(controls, fresh, running, lookahead),
        HarmonicBand::between(controls.low, controls.high, controls.pitch, controls.freq_harmonicity,
                              controls.harmonic_in_frequency && !pulses),
        group.sigma,
        group.loudness.gain * (pulses ? controls.rate / kReferenceRate : 1.0F),
        only(fresh, 3.0F * lookahead),
        SlowAtoms::stride_for(controls.high, group.sigma, density),
        sides};
    group.clock.list(controls, settings.window, density,
                     [&](const OnsetList& events) { spawn(controls, settings, events); });

    // The sum's mean follows the controls only as fast as its atoms are replaced.
    const Vec mean = select(fresh, group.loudness.mean, group.mean);
    const Vec change = only(running, (group.loudness.mean - mean) * min(float{kTick} / lookahead, 1.0F));
    group.mean = mean + change;
    // Long atoms have next to none.
    for (LaneSet lanes = running_lanes & lanes_of(abs(mean) + abs(change) > 1e-9F); lanes != 0;) {
        const int lane = pop_lane(lanes);
        for (int frame = 0; frame < kTick; frame += kLanes) {
            const Vec offset = mean[lane] + change[lane] * (lane_numbers() * (1.0F / kTick) + progress(frame));
            for (int side = 0; side < sides; ++side) add_to(&rows[side][lane][frame], -offset);
        }
    }
    for (LaneSet lanes = running_lanes; lanes != 0;) {
        const int lane = pop_lane(lanes);
        Voice& voice = voices_[controls.first_voice + lane];
        voice.long_atoms.render(sides, lane, rows);
        voice.slow_atoms.render(sides, lane, rows);
        voice.short_atoms.render(sides, lane, rows);
    }
}

void Atoms::join_pool(const AtomicControls& controls, LaneSet fresh) {
    while (fresh != 0) {
        voices_[controls.first_voice + pop_lane(fresh)].shares_pool = true;
        ++memory_.atomic.atom_users;
    }
}

/// Lowers the density of voices that would overflow the pool, so that each gets an equal part and stays as loud.
Vec Atoms::limit_density(const AtomicControls& controls, float thinning, Mask running, Vec lookahead, Group& group) {
    const atomic::Memory& pool = memory_.atomic;
    const int share = std::min(pool.atom_capacity / std::max(pool.atom_users, 1), atomic::Memory::kMinAtomCapacity);
    // An atom is held from `lookahead` before its centre to three of its own sigmas after.
    const Vec mean_sigma = group.sigma * (1.0F + 0.09F * square(controls.sigma_octaves));
    const Vec lifetime = lookahead + atomic::kExtent * mean_sigma + float{kTick};
    const Vec density = min(controls.density * thinning, 0.95F * static_cast<float>(share) / lifetime);
    group.skipped.count(controls, running, density, memory_.skipped_grains);
    return density;
}

/// A note spawns all its overlapping atoms in its first tick. Past a few hundred, fewer and louder ones sound the same,
/// and avoid a CPU spike.
Vec Atoms::initial_density(Mask fresh, Vec lookahead) const {
    constexpr int kMaxAtOnce = 512;
    const int free_atoms = static_cast<int>(memory_.atomic.atoms.available()) * atomic::AtomPage::kSize;
    return static_cast<float>(std::clamp(free_atoms / (2 * count(fresh)), 1, kMaxAtOnce)) / (2.0F * lookahead);
}

void Atoms::update_loudness(const AtomicControls& controls, Mask fresh, Mask running, Vec density, Group& group) {
    const bool pitched = controls.harmonic_in_time || controls.harmonic_in_frequency;
    const Mask moved = group.changes.moved(
        running, {density, group.sigma, controls.sigma_octaves, controls.amp_mean, controls.amp_spread,
                  controls.phase_spread, controls.low, controls.high, controls.time_harmonicity,
                  controls.freq_harmonicity, controls.width, pitched ? controls.pitch : 0.0F});
    const Mask stale = moved | fresh;
    if (!any(stale)) return;
    const AtomLoudness now = predict_loudness(controls, density, group.sigma);
    group.loudness = {select(stale, now.gain, group.loudness.gain), select(stale, now.mean, group.loudness.mean)};
}

void Atoms::spawn(const AtomicControls& controls, const AtomSettings& settings, const OnsetList& events) {
    for (int first = 0; first < events.count; first += kLanes) {
        const OnsetBatch batch(controls, events, first);
        const Vec centre = settings.window.centres(controls, batch);
        Vec sigma = batch.sigmas(controls, settings.sigma);
        // While sigma rises, an atom is shortened if it should already have begun.
        sigma = min(sigma, max((centre + batch.own(settings.max_pre_roll)) * (1 / atomic::kExtent), 1.0F));
        const HarmonicBand& all = settings.band;
        const HarmonicBand band{batch.own(all.low), batch.own(all.high),      batch.own(all.pitch),
                                batch.own(all.w),   batch.own(all.cdf_start), batch.own(all.cdf_span),
                                all.harmonic};
        const Vec speed = band.at(unipolar(batch.random(AtomProperty::Frequency)));
        const Vec phase = batch.own(controls.phase_spread) * bipolar(batch.random(AtomProperty::Phase));
        const Vec pan = settings.sides == 2 ? batch.pans(controls) : 0.0F;
        const atomic::BasicAtom<Vec> atoms{centre, sigma, speed, phase, batch.amplitudes(controls, settings.gain), pan};

        const Mask ended = centre + atomic::kExtent * sigma + atomic::kPulseMargin < 0.0F;
        const Mask spawned = (lane_numbers() < static_cast<float>(batch.count)) & ~ended;
        const Mask is_long = spawned & (sigma >= atomic::kShortSigma);
        const Bits voices = batch.lanes + static_cast<std::uint32_t>(controls.first_voice);
        if (any(is_long)) add_long(atoms, is_long, voices, batch.own(settings.stride));
        add_short(atoms, spawned & ~is_long, voices, controls.mode == atomic::Mode::Geiger, settings.sides);
    }
}

HWY_INLINE void Atoms::add_long(atomic::BasicAtom<Vec> atoms, Mask spawned, Bits voices, Vec stride) {
    LaneSet slow = 0;
    for (LaneSet lanes = lanes_of(spawned & (stride > 1.0F)); lanes != 0;) {
        const int lane = pop_lane(lanes);
        if (voices_[voices[lane]].slow_atoms.admit(atoms, lane, static_cast<int>(stride[lane]))) slow |= 1U << lane;
    }
    const LongAtoms::Fields fields = LongAtoms::fields_of(atoms);
    for (LaneSet lanes = lanes_of(spawned) & ~slow; lanes != 0;) {
        const int lane = pop_lane(lanes);
        if (!voices_[voices[lane]].long_atoms.add(fields, lane)) ++memory_.skipped_grains;
    }
    while (slow != 0) {
        const int lane = pop_lane(slow);
        if (!voices_[voices[lane]].slow_atoms.add(fields, lane)) ++memory_.skipped_grains;
    }
}

HWY_INLINE void Atoms::add_short(const atomic::BasicAtom<Vec>& atoms, Mask spawned, Bits voices, bool pulses,
                                 int sides) {
    for (LaneSet lanes = lanes_of(spawned); lanes != 0;) {
        const int lane = pop_lane(lanes);
        const atomic::Atom atom{atoms.centre[lane], atoms.sigma[lane],     atoms.speed[lane],
                                atoms.phase[lane],  atoms.amplitude[lane], atoms.pan[lane]};
        ShortAtoms& short_atoms = voices_[voices[lane]].short_atoms;
        if (!(pulses ? short_atoms.add_pulse(atom, sides) : short_atoms.add(atom, sides))) ++memory_.skipped_grains;
    }
}

RUMORE_KERNEL_END
