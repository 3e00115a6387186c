#include "core/sources/pulsar/dc_offset.h"

#include "core/sources/pulsar/pieces.h"

RUMORE_KERNEL_BEGIN

namespace {

/// Takes a pulsaret one frame long, and plays it just slowly enough to resolve its cycles.
float measure_mean(Pulsaret pulsaret, const pulsar::TrainSounds& sounds) {
    const float cycles =
        static_cast<float>(pulsaret.shape.cycles) * (1 + 2 * kPi * pulsaret.fm_depth * pulsaret.fm_ratio);
    // So many cycles all but cancel.
    if (cycles > 256) return 0;
    const float length = std::max((pulsaret.shape.from_sound() ? 16 : 4) * cycles, 256.0F);
    pulsaret.speed_up(1 / length);
    Vec sum = 0.0F;
    for (pulsaret.age = -Pulsaret::kRingingFrames; pulsaret.age < pulsaret.end; pulsaret.age += kTick) {
        Row row;
        draw_pulsaret(pulsaret, sounds, Bandwidth::Whole, row);
        for (int frame = 0; frame < kTick; frame += kLanes) sum += load(&row[frame]);
    }
    float mean = 0;
    for (int lane = 0; lane < kLanes; ++lane) mean += sum[lane] / length;
    return std::abs(mean) < 1e-4F ? 0 : mean;
}

/// How far through its sounds a pulsaret is taken, in tens of cycles.
Vec distance_into_sounds(const ShapeSettings& settings) {
    const auto travel = [](const pulsar::SoundLevels* sound) { return sound != nullptr ? sound->travel() : 0; };
    return settings.position * (0.1F * std::max(travel(settings.sounds.wave), travel(settings.sounds.envelope)));
}

}  // namespace

Vec PulsaretMeans::of(Mask lanes, const Onsets& onsets, const ShapeSettings& settings, pulsar::PieceCache& cache) {
    const std::array<Vec, Traits> traits{to_float(settings.shapes & 0xFFFFU),
                                         to_float(shift_right<16>(settings.shapes)),
                                         distance_into_sounds(settings),
                                         select(settings.cut, settings.cut_at * onsets.speed, 1.0F),
                                         only(settings.cut, settings.fade * onsets.speed),
                                         settings.fm_depth,
                                         settings.fm_ratio};
    // The tolerance spares a slow sweep most of the measuring.
    Mask changed = mask_of(0);
    for (int trait = 0; trait < Traits; ++trait) changed = changed | (abs(traits[trait] - measured_[trait]) > 0.005F);
    changed = changed & lanes;
    if (!any(changed)) return means_;

    for (int trait = 0; trait < Traits; ++trait) measured_[trait] = select(changed, traits[trait], measured_[trait]);
    for (LaneSet waiting = lanes_of(changed); waiting != 0;) {
        const int lane = pop_lane(waiting);
        const Pulsaret whole{.age = 0,
                             .speed = 1,
                             .end = traits[End][lane],
                             .fade = traits[Fade][lane],
                             .fm_depth = traits[FmDepth][lane],
                             .fm_ratio = traits[FmRatio][lane],
                             .shape = settings.shape(lane)};
        float mean = 0;
        settings.for_each_slice(whole, lane, [&](const Pulsaret& pulsaret, float share) {
            const std::uint64_t uncut = pulsar::hash_on(hash_variation(pulsaret, settings.sounds), pulsaret.shape, 0);
            mean += share * cache.mean(pulsar::hash_on(uncut, pulsaret.end, pulsaret.fade),
                                       [&] { return measure_mean(pulsaret, settings.sounds); });
        });
        means_.set(lane, mean);
    }
    return means_;
}

RUMORE_KERNEL_END
