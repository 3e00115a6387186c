#include "sources/pulsar/train.h"

RUMORE_KERNEL_BEGIN

PulsarTrain::PulsarTrain(const Scope& scope, int groups)
    : formant_(scope("formant")),
      hybrid_(scope("hybrid")),
      wave_(scope("wave")),
      cycles_(scope("cycles")),
      harmonics_(scope("harmonics")),
      envelope_(scope("envelope")),
      width_(scope("width")),
      phase_(scope("phase")),
      overlap_limit_(scope("overlap_limit")),
      overflow_(scope("overflow")),
      fade_(scope("fade")),
      channel_mask_(scope("channel_mask")),
      pan_(scope("pan")),
      masks_(scope),
      tables_(&pulsar::WaveTables::get()),
      strip_(scope, groups),
      states_(groups) {}

bool PulsarTrain::stereo(const Settings& settings) const {
    return settings.on(width_) || settings.on(pan_) || settings[channel_mask_] != 0;
}

int PulsarTrain::render(const Voices& voices, int channels, Rows& rows) {
    State& state = states_[voices];
    const Strip::Pass pass = strip_.begin(voices);
    const Vec speed = speed_of(hertz_of(pass.key), voices.tick.rate);
    if (any(pass.fresh)) {
        forget(lanes_of(pass.fresh), state);
        state.counters.restart(pass.fresh);
        state.due = select(pass.fresh, pass.onset * speed, state.due);
        state.lost = except(pass.fresh, state.lost);
    }
    const int skipped = start_pulsarets(voices, speed, state);
    if (channels == 2) {
        add_pulsarets<2>(pass.fader, state, rows);
    } else {
        add_pulsarets<1>(pass.fader, state, rows);
    }
    return skipped;
}

void PulsarTrain::forget(LaneSet lanes, State& state) {
    int kept = 0;
    for (int index = 0; index < state.count; ++index) {
        if ((lanes >> state.pulsarets[index].lane & 1U) == 0) state.pulsarets[kept++] = state.pulsarets[index];
    }
    state.count = kept;
}

PulsarTrain::Shape PulsarTrain::shape(const Voices& voices, Vec period) const {
    const Settings& settings = voices.settings;
    const Vec wanted = mix(1.0F / period, voices[formant_] * (1 / voices.tick.rate), voices[hybrid_]);
    const Vec longest = (voices[overlap_limit_] + 1.0F) * period;
    const bool cutting = settings.choice<pulsar::Overflow>(overflow_) == pulsar::Overflow::Cut;
    const Vec speed = cutting ? wanted : max(wanted, 1.0F / longest);
    const Vec length = 1.0F / speed;

    // A sine under a window that closes smoothly has next to nothing six cycles above its own frequency.
    const bool gentle = settings.choice<pulsar::Wave>(wave_) == pulsar::Wave::Sine &&
                        settings.choice<pulsar::Envelope>(envelope_) == pulsar::Envelope::Hann;
    const Mask smooth = (gentle ? length : 0.0F) >= 2.0F * (voices[cycles_] + 6.0F);
    const Mask cut = length > longest * 1.00001F;
    // The shortest fade is three frames, for a sharper cut would alias.
    return {speed, select(cut, longest, length + except(smooth, kPulsaretMargin)),
            only(cut, max(voices[fade_] * period, 3.0F)), lanes_of(smooth)};
}

int PulsarTrain::start_pulsarets(const Voices& voices, Vec speed, State& state) const {
    const Settings& settings = voices.settings;
    const Mask active = mask_of(voices.active);
    const Vec horizon = only(active, speed * (kTick + kPulsaretMargin));
    int skipped = 0;
    if (any(active & (state.due < horizon))) {
        const Vec period = 1.0F / speed;
        const Shape now = shape(voices, period);
        const auto wave = settings.choice<pulsar::Wave>(wave_);
        const auto envelope = settings.choice<pulsar::Envelope>(envelope_);
        const bool by_channel = settings[channel_mask_] != 0;
        const Vec far_side = voices.centred ? 1.0F : 1.0F - 2.0F * voices[width_];
        const Vec cycles = voices[cycles_];
        const Vec harmonics = wave == pulsar::Wave::Pulse ? voices[harmonics_] : 0.0F;
        // The pulse's gate spans the pulsaret, and takes only half the band so that their product fits in it.
        const Vec table_frames = (wave == pulsar::Wave::Pulse ? 0.5F : 1.0F / cycles) / now.speed;
        const Mask audible = now.speed * cycles < 1.0F;
        int count = state.count;
        for (Mask due = active & (state.due < horizon); any(due); due = active & (state.due < horizon)) {
            const Mask even = state.counters.even();
            const Mask open = masks_.pass(voices, due, state.counters);
            const Vec age = -(state.due + only(even, voices[phase_] * (1.0F / 360))) * period;
            const bool split = by_channel && !voices.centred;
            const Vec left = split ? only(open, 1.0F) : select(even, far_side, 1.0F);
            const Vec right = split ? except(open, 1.0F) : select(even, 1.0F, far_side);
            for (LaneSet lanes = lanes_of((by_channel ? due : open) & audible); lanes != 0;) {
                const int lane = pop_lane(lanes);
                if (count == kRoom) {
                    ++skipped;
                    continue;
                }
                const bool smooth = (now.smooth >> lane & 1U) != 0;
                state.pulsarets[count++] = {age[lane],
                                            now.speed[lane],
                                            now.end[lane],
                                            now.fade[lane],
                                            {left[lane], right[lane]},
                                            smooth ? nullptr : &tables_->choose(wave, table_frames[lane]),
                                            static_cast<std::uint8_t>(lane),
                                            static_cast<std::uint8_t>(cycles[lane]),
                                            static_cast<std::uint8_t>(harmonics[lane]),
                                            envelope};
            }
            state.due += only(due, 1.0F);
        }
        state.count = count;
    }
    const Vec distance = only(active, speed * float{kTick} + state.lost);
    const Vec due = state.due - distance;
    state.lost = distance - (state.due - due);
    state.due = due;
    return skipped;
}

template <int Sides>
void PulsarTrain::add_pulsarets(const Fader& fader, State& state, Rows& rows) {
    const std::array<Line, 2> lines{fader.left, fader.right};
    const int count = state.count;
    int kept = 0;
    for (int index = 0; index < count; ++index) {
        const Pulsaret pulsaret = state.pulsarets[index];
        const auto add = [&](int frame, Vec sound) {
            const Vec frames = lane_numbers() + static_cast<float>(frame + 1);
            for (int side = 0; side < Sides; ++side) {
                const Vec level = lines[side].value[pulsaret.lane] + lines[side].step[pulsaret.lane] * frames;
                add_to(&rows[side][pulsaret.lane][frame],
                       Sides == 2 ? sound * level * pulsaret.gains[side] : sound * level);
            }
        };
        if (pulsaret.table == nullptr && pulsaret.cycles == 1 && pulsaret.fade == 0) {
#pragma GCC unroll 8
            for (int frame = 0; frame < kTick; frame += kLanes) {
                add(frame, hann_sine((pulsaret.age + (lane_numbers() + static_cast<float>(frame))) * pulsaret.speed));
            }
        } else {
            Row row;
            draw_pulsaret(pulsaret, row);
            for (int frame = 0; frame < kTick; frame += kLanes) add(frame, load(&row[frame]));
        }
        state.pulsarets[kept] = pulsaret;
        state.pulsarets[kept].age = pulsaret.age + kTick;
        kept += pulsaret.age + kTick < pulsaret.end ? 1 : 0;
    }
    state.count = kept;
}

RUMORE_KERNEL_END
