#include "core/sources/atomic/atoms.h"

RUMORE_KERNEL_BEGIN

Atoms::Atoms(int groups, SourceMemory& memory)
    : memory_(memory),
      voices_(static_cast<std::size_t>(groups) * kLanes, Voice{LongAtoms(memory.atomic), ShortAtoms(memory.atomic)}),
      groups_(groups) {}

void Atoms::stop(int voice) {
    Voice& state = voices_[voice];
    state.long_atoms.release();
    state.short_atoms.release();
    if (std::exchange(state.shares_pool, false)) --memory_.atomic.atom_users;
}

void Atoms::render(const AtomicControls& controls, float thinning, LaneSet fresh_lanes, LaneSet running_lanes,
                   int sides, AtomicRows& rows) {
    // A longer sigma needs events from further ahead. This bounds how many frames' worth one tick makes up.
    constexpr float kMostCatchingUp = 8 * kTick;
    Group& group = groups_[controls.first_voice / kLanes];
    const Mask fresh = mask_of(fresh_lanes);
    const Mask running = mask_of(running_lanes);
    const bool pulses = controls.mode == atomic::Mode::Geiger;
    if (!pulses) join_pool(controls, fresh_lanes);

    const Vec extent = controls.sigma_varies ? atomic::kExtent * exp2(controls.sigma_octaves) : atomic::kExtent;
    const Vec sigma = select(fresh, controls.sigma, min(controls.sigma, group.sigma + kMostCatchingUp / extent));
    group.sigma = select(running, pulses ? 0.0F : sigma, group.sigma);
    const Vec reach = extent * group.sigma + atomic::kPulseMargin;
    Vec density = affordable(controls, thinning, running, reach, group);
    if (fresh_lanes != 0 && !pulses) density = select(fresh, min(density, opening_density(fresh, reach)), density);
    update_loudness(controls, fresh, running, density, group);

    const Litter litter{group.clock.open(controls, fresh, running, reach),
                        HarmonicBand::between(controls.low, controls.high, controls.pitch, controls.freq_harmonicity,
                                              controls.harmonic_in_frequency && !pulses),
                        group.sigma,
                        group.loudness.gain * (pulses ? controls.rate / kReferenceRate : 1.0F),
                        only(fresh, 3.0F * reach),
                        sides};
    group.clock.list(controls, litter.window, density,
                     [&](const OnsetList& events) { bear(controls, litter, events); });

    // The sum's mean follows the controls only as fast as its atoms are replaced.
    const Vec mean = select(fresh, group.loudness.mean, group.mean);
    const Vec change = only(running, (group.loudness.mean - mean) * min(float{kTick} / reach, 1.0F));
    group.mean = mean + change;
    for (LaneSet lanes = running_lanes; lanes != 0;) {
        const int lane = pop_lane(lanes);
        for (int frame = 0; frame < kTick; frame += kLanes) {
            const Vec offset = mean[lane] + change[lane] * (lane_numbers() * (1.0F / kTick) + progress(frame));
            for (int side = 0; side < sides; ++side) add_to(&rows[side][lane][frame], -offset);
        }
        Voice& voice = voices_[controls.first_voice + lane];
        voice.long_atoms.render(sides, lane, rows);
        voice.short_atoms.render(sides, lane, rows);
    }
}

void Atoms::join_pool(const AtomicControls& controls, LaneSet fresh) {
    while (fresh != 0) {
        voices_[controls.first_voice + pop_lane(fresh)].shares_pool = true;
        ++memory_.atomic.atom_users;
    }
}

/// Voices that would overfill the pool skip atoms evenly, so that each gets its share and stays as loud.
Vec Atoms::affordable(const AtomicControls& controls, float thinning, Mask running, Vec reach, Group& group) {
    const atomic::Memory& pool = memory_.atomic;
    const int share = std::min(pool.atom_room / std::max(pool.atom_users, 1), atomic::Memory::kLeastAtoms);
    // An atom is held from `reach` before its centre to three of its own sigmas after.
    const Vec mean_sigma = group.sigma * (1.0F + 0.09F * square(controls.sigma_octaves));
    const Vec stay = reach + atomic::kExtent * mean_sigma + float{kTick};
    const Vec density = min(controls.density * thinning, 0.95F * static_cast<float>(share) / stay);
    if (any(running & (density < controls.density))) {
        group.thinned += only(running, (controls.density - density) * float{kTick});
        const Vec whole = floor(group.thinned);
        group.thinned -= whole;
        for (int lane = 0; lane < kLanes; ++lane) memory_.skipped_grains += static_cast<std::uint64_t>(whole[lane]);
    }
    return density;
}

/// A note opens with all its atoms at once. Past a few hundred, fewer and louder ones sound the same, and spare the
/// tick a spike.
Vec Atoms::opening_density(Mask fresh, Vec reach) const {
    constexpr int kMostAtOnce = 512;
    const int free_atoms = static_cast<int>(memory_.atomic.atoms.available()) * atomic::AtomPage::kSize;
    return static_cast<float>(std::clamp(free_atoms / (2 * count(fresh)), 1, kMostAtOnce)) / (2.0F * reach);
}

void Atoms::update_loudness(const AtomicControls& controls, Mask fresh, Mask running, Vec density, Group& group) {
    const bool pitched = controls.harmonic_in_time || controls.harmonic_in_frequency;
    const Mask moved = group.watch.moved(
        running, {density, group.sigma, controls.sigma_octaves, controls.amp_mean, controls.amp_spread,
                  controls.phase_spread, controls.low, controls.high, controls.time_harmonicity,
                  controls.freq_harmonicity, controls.width, pitched ? controls.pitch : 0.0F});
    const Mask stale = moved | fresh;
    if (!any(stale)) return;
    const AtomLoudness now = predict_loudness(controls, density, group.sigma);
    group.loudness = {select(stale, now.gain, group.loudness.gain), select(stale, now.mean, group.loudness.mean)};
}

void Atoms::bear(const AtomicControls& controls, const Litter& litter, const OnsetList& events) {
    for (int first = 0; first < events.count; first += kLanes) {
        const Bits lanes = to_int(load(&events.lane[first]));
        const Bits number = bits_of(load(&events.number[first]));
        const Bits seed = bits_of(lane_of(from_bits(controls.seed), lanes));
        const auto own = [&](Vec voices) { return lane_of(voices, lanes); };
        const auto random = [&](AtomTrait trait) { return draw_trait(seed, trait, number); };

        const Vec centre = litter.window.centres(controls, lanes, load(&events.share[first]));
        Vec sigma = own(litter.sigma);
        if (controls.sigma_varies) sigma *= exp2(own(controls.sigma_octaves) * bipolar(random(AtomTrait::Sigma)));
        // While sigma rises, an atom is shortened if it should already have begun.
        sigma = min(sigma, max((centre + own(litter.head_start)) * (1 / atomic::kExtent), 1.0F));
        const HarmonicBand& all = litter.band;
        const HarmonicBand band{own(all.low),        own(all.high), own(all.pitch), own(all.w),
                                own(all.mass_below), own(all.mass), all.harmonic};
        const Vec speed = band.at(unipolar(random(AtomTrait::Frequency)));
        const Vec phase = own(controls.phase_spread) * bipolar(random(AtomTrait::Phase));
        Vec amplitude = own(controls.amp_mean);
        if (controls.amp_varies) {
            amplitude +=
                own(controls.amp_spread) * standard_deviate(controls.distribution, random(AtomTrait::Amplitude));
        }
        amplitude *= own(litter.gain);
        const Vec pan = litter.sides == 2 ? own(controls.width) * bipolar(random(AtomTrait::Pan)) : 0.0F;

        const Mask listed = lane_numbers() < static_cast<float>(events.count - first);
        const Mask over = centre + atomic::kExtent * sigma + atomic::kPulseMargin < 0.0F;
        place({centre, sigma, speed, phase, amplitude, pan}, listed & ~over,
              lanes + static_cast<std::uint32_t>(controls.first_voice), controls.mode == atomic::Mode::Geiger,
              litter.sides);
    }
}

HWY_INLINE void Atoms::place(const atomic::BasicAtom<Vec>& atoms, Mask born, Bits voices, bool pulses, int sides) {
    const Mask lasting = born & (atoms.sigma >= atomic::kShortSigma);
    if (any(lasting)) {
        const LongAtoms::Fields fields = LongAtoms::fields_of(atoms);
        for (LaneSet lanes = lanes_of(lasting); lanes != 0;) {
            const int lane = pop_lane(lanes);
            if (!voices_[voices[lane]].long_atoms.add(fields, lane)) ++memory_.skipped_grains;
        }
    }
    for (LaneSet lanes = lanes_of(born & ~lasting); lanes != 0;) {
        const int lane = pop_lane(lanes);
        const atomic::Atom atom{atoms.centre[lane], atoms.sigma[lane],     atoms.speed[lane],
                                atoms.phase[lane],  atoms.amplitude[lane], atoms.pan[lane]};
        ShortAtoms& canvas = voices_[voices[lane]].short_atoms;
        if (!(pulses ? canvas.add_pulse(atom, sides) : canvas.add(atom, sides))) ++memory_.skipped_grains;
    }
}

RUMORE_KERNEL_END
