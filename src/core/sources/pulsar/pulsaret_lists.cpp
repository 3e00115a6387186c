#include "core/sources/pulsar/pulsaret_lists.h"

RUMORE_KERNEL_BEGIN

namespace {

template <int Sides, FaderMotion Motion>
HWY_NOINLINE void render_lists(PulsaretLists& lists, const SoundsByTrain& sounds, pulsar::PieceCache& cache,
                               VoiceRows& rows) {
    const PulsaretMixer<Sides, Motion> mixer(lists.faders, rows);
    if (!lists.single_sines.empty()) lists.single_sines.render(mixer);
    if (!lists.repeated_sines.empty()) lists.repeated_sines.render(mixer);
    if (!lists.tables.empty()) lists.tables.render(mixer, sounds, cache);
}

}  // namespace

void PulsaretLists::speed_up(int train, Vec ratios, const SoundsByTrain& sounds) {
    TrackValues by_track;
    for (int track = 0; track < kTracks; track += kLanes)
        store(&by_track[track], track == train * kLanes ? ratios : 1.0F);
    single_sines.speed_up(by_track);
    repeated_sines.speed_up(by_track);
    tables.speed_up(by_track, sounds);
}

void PulsaretLists::remove(TrackSet tracks) {
    single_sines.remove(tracks);
    repeated_sines.remove(tracks);
    tables.remove(tracks);
}

void PulsaretLists::render(int channels, const SoundsByTrain& sounds, pulsar::PieceCache& cache, VoiceRows& rows) {
    using enum FaderMotion;
    static constexpr std::array kRenderers{
        std::array{render_lists<1, Still>, render_lists<1, Ramped>, render_lists<1, Traced>},
        std::array{render_lists<2, Still>, render_lists<2, Ramped>, render_lists<2, Traced>}};
    kRenderers[channels - 1][static_cast<std::size_t>(faders.motion)](*this, sounds, cache, rows);
    in_use = !single_sines.empty() || !repeated_sines.empty() || !tables.empty();
}

RUMORE_KERNEL_END
