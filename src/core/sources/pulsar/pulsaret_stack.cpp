#include "core/sources/pulsar/pulsaret_stack.h"

RUMORE_KERNEL_BEGIN

void PulsaretStack::make(const Layers& layers, const std::array<const ShapeSettings*, pulsar::kTrains>& settings,
                         int lane) {
    layers_ = layers;
    lead_ = 0;
    for (Series& side : weights_) side = {};
    float length = 0;
    for (int train = 0; train < pulsar::kTrains; ++train) {
        if (layers[train].speed == 0) continue;
        add(layers[train], *settings[train], lane);
        length = std::max(length, 1 / layers[train].speed);
        if (layers[train].rings) lead_ = kPieceRinging;
    }
    ticks_ = static_cast<int>((length + 2 * lead_ + (kLanes + kTick - 0.01F)) / kTick);

    terms_.fill(1);
    for (Series& side : weights_) {
        const float allowed = 1e-4F * peak_of(side[0], 0, kFrames);  // −80 dB
        for (int from = 0; from < kOnset + ticks_ * kTick; from += kSpan) {
            const int terms = shorten(side, from, allowed);
            for (int tick = 0; tick < ticks_; ++tick) {
                // A reading begins at the onset, or as much as the lead and a vector before it.
                const int latest = kOnset + tick * kTick;
                const int earliest = latest - static_cast<int>(lead_) - kLanes;
                if (from + kSpan > earliest && from < latest + kTick) terms_[tick] = std::max(terms_[tick], terms);
            }
        }
    }
}

void PulsaretStack::add(const StackLayer& layer, const ShapeSettings& settings, int lane) {
    using pulsar::Piece;
    const float end = 1 / layer.speed + (layer.rings ? kPieceRinging : 0);
    const Pulsaret whole{
        .speed = layer.speed, .fm_depth = layer.fm_depth, .fm_ratio = layer.fm_ratio, .shape = settings.shape(lane)};
    settings.for_each_slice(whole, lane, [&](Pulsaret pulsaret, float share) {
        for (int start = 0; static_cast<float>(start - kOnset) < end; start += Piece::kFrames) {
            pulsaret.age = static_cast<float>(start - kOnset);
            Piece piece;
            make_piece(pulsaret, settings.sounds, piece);
            for (int side = 0; side < 2; ++side) {
                const Vec gain = share * layer.gains[side];
                for (int term = 0; term < piece.terms; ++term) {
                    for (int frame = 0; frame < Piece::kFrames; frame += kLanes)
                        add_to(&weights_[side][term][start + frame], gain * load(&piece.weights[term][frame]));
                }
            }
        }
    });
}

float PulsaretStack::peak_of(const Weights& weights, int from, int to) {
    Vec peak = 0.0F;
    for (int frame = from; frame < to; frame += kLanes) peak = max(peak, abs(load(&weights[frame])));
    return first(hn::MaxOfLanes(Floats(), peak.raw));
}

/// Chebyshev's economisation: takes the highest terms out of a span, with the least harm within half a frame, for as
/// long as the harm is allowed. Returns how many are left.
int PulsaretStack::shorten(Series& series, int from, float allowed) {
    using pulsar::FilterKernels;
    int top = FilterKernels::kTerms - 1;
    for (; top > 0; --top) {
        std::array<float, FilterKernels::kTerms> chebyshev = FilterKernels::get().powers[top];
        float scale = 1;
        for (int power = 0; power <= top; ++power, scale *= 2 * FilterKernels::kReach) chebyshev[power] *= scale;
        allowed -= peak_of(series[top], from, from + kSpan) / chebyshev[top];
        if (allowed < 0) break;
        for (int frame = from; frame < from + kSpan; frame += kLanes) {
            const Vec share = load(&series[top][frame]) * (-1 / chebyshev[top]);
            for (int power = top % 2; power < top; power += 2) add_to(&series[power][frame], share * chebyshev[power]);
            store(&series[top][frame], 0.0F);
        }
    }
    return top + 1;
}

RUMORE_KERNEL_END
