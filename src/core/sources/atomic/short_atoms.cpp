#include "core/sources/atomic/short_atoms.h"

#include "core/sources/atomic/pulse.h"

RUMORE_KERNEL_BEGIN

HWY_INLINE Vec atom_at(const atomic::Atom& atom, Vec time) {
    return cos_turns(time * atom.speed + atom.phase) * exp(-square(time * (1 / atom.sigma)));
}

bool ShortAtoms::add(const atomic::Atom& atom, int sides) {
    // Sampled directly, an atom shorter than this would alias.
    constexpr float kShortestSampled = 2;
    if (!prepare(atom)) return false;
    if (atom.sigma < kShortestSampled) {
        render_as_pulses(atom, sides);
    } else {
        render_sampled(atom, sides);
    }
    return true;
}

bool ShortAtoms::add_pulse(const atomic::Atom& pulse, int sides) {
    if (!prepare(pulse)) return false;
    render_pulse(pulse.centre, 1, gains_of(pulse, sides), sides);
    return true;
}

bool ShortAtoms::prepare(const atomic::Atom& atom) {
    constexpr float kWidest = atomic::kExtent * atomic::kShortSigma;
    if (!(atom.centre > kWidest - kHistory && atom.centre < kLookahead - kWidest - kSincTaps)) return false;
    if (buffer_.size() != 0) return true;
    if (!buffer_.grow()) return false;
    buffer_[0] = {};
    head_ = kHistory;
    return true;
}

ShortAtoms::Gains ShortAtoms::gains_of(const atomic::Atom& atom, int sides) {
    if (sides == 1) return {atom.amplitude, atom.amplitude};
    const StereoGain pan = pan_gains(atom.pan);
    return {atom.amplitude * first(pan.left), atom.amplitude * first(pan.right)};
}

void ShortAtoms::render_sampled(const atomic::Atom& atom, int sides) {
    const Gains gains = gains_of(atom, sides);
    const float extent = atomic::kExtent * atom.sigma;
    const float centre = atom.centre + kHistory;
    // Whole vectors aligned to the buffer, so that store-to-load forwarding works for the next atom.
    for (int frame = static_cast<int>(centre - extent) / kLanes * kLanes; static_cast<float>(frame) < centre + extent;
         frame += kLanes) {
        const Vec time = lane_numbers() + (static_cast<float>(frame) - centre);
        const Vec value = only(abs(time) < extent, atom_at(atom, time));
        for (int side = 0; side < sides; ++side) {
            add_to(&buffer_[0].sides[side][head_ - kHistory + frame], value * gains[side]);
        }
    }
}

/// Samples the atom finely enough that no image of its spectrum reaches the pass band, and band-limits each sample.
void ShortAtoms::render_as_pulses(const atomic::Atom& atom, int sides) {
    constexpr int kMaxPoints = 16;
    const float spacing = 1 / (0.55F + atom.speed + 0.8F / atom.sigma);
    const int points = std::min(1 + static_cast<int>(5.4F * atom.sigma / spacing), kMaxPoints);
    const float start = -0.5F * static_cast<float>(points - 1) * spacing;
    std::array<float, kMaxPoints> areas;
    for (int point = 0; point < points; point += kLanes) {
        store(&areas[point], spacing * atom_at(atom, start + (lane_numbers() + static_cast<float>(point)) * spacing));
    }
    const Gains gains = gains_of(atom, sides);
    for (int point = 0; point < points; ++point) {
        render_pulse(atom.centre + start + static_cast<float>(point) * spacing, areas[point], gains, sides);
    }
}

HWY_INLINE void ShortAtoms::render_pulse(float centre, float area, const Gains& gains, int sides) {
    const float position = centre + (kHistory - kSincDelay);
    const int frame = static_cast<int>(position);
    const PulseTaps taps(*table_, position - static_cast<float>(frame));
    for (int side = 0; side < sides; ++side)
        taps.add(area * gains[side], &buffer_[0].sides[side][head_ - kHistory + frame]);
}

void ShortAtoms::play(int sides, int lane, AtomicRows& rows) {
    for (int side = 0; side < sides; ++side) {
        const float* frames = &buffer_[0].sides[side][head_];
        for (int frame = 0; frame < kTick; frame += kLanes) add_to(&rows[side][lane][frame], load(frames + frame));
    }
    head_ += kTick;
    if (head_ < kHistory + kShiftInterval) return;
    for (int side = 0; side < sides; ++side) {
        float* frames = &buffer_[0].sides[side][kHistory];
        for (int frame = 0; frame < kLookahead; frame += kLanes)
            store(frames + frame, load(frames + kShiftInterval + frame));
        for (int frame = kLookahead; frame < kLookahead + kShiftInterval; frame += kLanes) store(frames + frame, 0.0F);
    }
    head_ = kHistory;
}

RUMORE_KERNEL_END
