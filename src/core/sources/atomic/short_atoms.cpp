#include "core/sources/atomic/short_atoms.h"

#include "core/sources/atomic/pulse.h"

RUMORE_KERNEL_BEGIN

HWY_INLINE Vec atom_at(const atomic::Atom& atom, Vec time) {
    return cos_turns(time * atom.speed + atom.phase) * exp(-square(time * (1 / atom.sigma)));
}

bool ShortAtoms::add(const atomic::Atom& atom, int sides) {
    // Sampled as it stands, an atom shorter than this would alias.
    constexpr float kShortestSampled = 2;
    if (!prepare(atom)) return false;
    if (atom.sigma < kShortestSampled) {
        draw_as_pulses(atom, sides);
    } else {
        draw_sampled(atom, sides);
    }
    return true;
}

bool ShortAtoms::add_pulse(const atomic::Atom& pulse, int sides) {
    if (!prepare(pulse)) return false;
    draw_pulse(pulse.centre, 1, gains_of(pulse, sides), sides);
    return true;
}

bool ShortAtoms::prepare(const atomic::Atom& atom) {
    constexpr float kWidest = atomic::kExtent * atomic::kShortSigma;
    if (!(atom.centre > kWidest - kBehind && atom.centre < kAhead - kWidest - kSincTaps)) return false;
    if (canvas_.size() != 0) return true;
    if (!canvas_.grow()) return false;
    canvas_[0] = {};
    head_ = kBehind;
    return true;
}

ShortAtoms::Gains ShortAtoms::gains_of(const atomic::Atom& atom, int sides) {
    if (sides == 1) return {atom.amplitude, atom.amplitude};
    const StereoGain pan = pan_gains(atom.pan);
    return {atom.amplitude * first(pan.left), atom.amplitude * first(pan.right)};
}

void ShortAtoms::draw_sampled(const atomic::Atom& atom, int sides) {
    const Gains gains = gains_of(atom, sides);
    const float extent = atomic::kExtent * atom.sigma;
    const float centre = atom.centre + kBehind;
    // Whole vectors on the canvas's own grid, so that the next atom's loads can follow these stores.
    for (int frame = static_cast<int>(centre - extent) / kLanes * kLanes; static_cast<float>(frame) < centre + extent;
         frame += kLanes) {
        const Vec time = lane_numbers() + (static_cast<float>(frame) - centre);
        const Vec value = only(abs(time) < extent, atom_at(atom, time));
        for (int side = 0; side < sides; ++side) {
            add_to(&canvas_[0].sides[side][head_ - kBehind + frame], value * gains[side]);
        }
    }
}

/// Samples the atom finely enough that no image of its spectrum reaches the pass band, and band-limits each sample.
void ShortAtoms::draw_as_pulses(const atomic::Atom& atom, int sides) {
    constexpr int kMostPoints = 16;
    const float spacing = 1 / (0.55F + atom.speed + 0.8F / atom.sigma);
    const int points = std::min(1 + static_cast<int>(5.4F * atom.sigma / spacing), kMostPoints);
    const float start = -0.5F * static_cast<float>(points - 1) * spacing;
    std::array<float, kMostPoints> areas;
    for (int point = 0; point < points; point += kLanes) {
        store(&areas[point], spacing * atom_at(atom, start + (lane_numbers() + static_cast<float>(point)) * spacing));
    }
    const Gains gains = gains_of(atom, sides);
    for (int point = 0; point < points; ++point) {
        draw_pulse(atom.centre + start + static_cast<float>(point) * spacing, areas[point], gains, sides);
    }
}

HWY_INLINE void ShortAtoms::draw_pulse(float centre, float area, const Gains& gains, int sides) {
    const float place = centre + (kBehind - kSincDelay);
    const int frame = static_cast<int>(place);
    const PulseTaps taps(*table_, place - static_cast<float>(frame));
    for (int side = 0; side < sides; ++side)
        taps.add(area * gains[side], &canvas_[0].sides[side][head_ - kBehind + frame]);
}

void ShortAtoms::play(int sides, int lane, AtomicRows& rows) {
    for (int side = 0; side < sides; ++side) {
        const float* frames = &canvas_[0].sides[side][head_];
        for (int frame = 0; frame < kTick; frame += kLanes) add_to(&rows[side][lane][frame], load(frames + frame));
    }
    head_ += kTick;
    if (head_ < kBehind + kTravel) return;
    for (int side = 0; side < sides; ++side) {
        float* frames = &canvas_[0].sides[side][kBehind];
        for (int frame = 0; frame < kAhead; frame += kLanes) store(frames + frame, load(frames + kTravel + frame));
        for (int frame = kAhead; frame < kAhead + kTravel; frame += kLanes) store(frames + frame, 0.0F);
    }
    head_ = kBehind;
}

RUMORE_KERNEL_END
