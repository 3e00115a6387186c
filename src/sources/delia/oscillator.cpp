#include "sources/delia/oscillator.h"

#include "dsp/saturator.h"
#include "sources/delia/loudness.h"

RUMORE_KERNEL_BEGIN

namespace {

template <Response Kind>
void resonate(std::array<Svf, 2>& state, SvfSweep sweep, Line input_gain, Line stage_gain, Block& block) {
    std::array<Svf, 2> stages = state;
    for (Vec& x : block) {
        sweep.next();
        const Vec between = stages[0].filter<Kind>(x * input_gain.next(), sweep);
        x = stages[1].filter<Kind>(between * stage_gain.next(), sweep);
    }
    state = stages;
}

}  // namespace

DeliaOscillator::DeliaOscillator(const Scope& scope, int groups)
    : source_(scope("source")),
      tune_(scope("tune")),
      fine_(scope("fine")),
      tuned_(scope("tuned")),
      resample_(scope("resample")),
      resample_time_(scope("resample_time")),
      bits_(scope("bits")),
      filter_(scope("filter")),
      resonance_(scope("resonance")),
      shape_(scope("shape")),
      saturation_(scope("saturation")),
      states_(groups) {}

void DeliaOscillator::render(const Voices& voices, const Strip::Pass& pass, int oversample, Block& block) {
    State& state = states_[voices];
    const Plan now = plan(voices, pass.key, state.attendance.fresh(voices));
    if (any(now.fresh)) start(voices, now, pass.onset, state);
    if (now.external) {
        degrade<true>(voices, now, state, block);
    } else {
        degrade<false>(voices, now, state, block);
    }
    filter(now, state, block);
    if (!voices.settings.on(saturation_)) {
        state.saturation = 0.0F;
        // The other oscillator may be oversampled, and the two must stay in step.
        if (oversample > 1) state.oversampler.apply(oversample, block, [](Vec x, int) { return x; });
    } else if (voices.settings.choice<delia::Shape>(shape_) == delia::Shape::Odd) {
        saturate<OddSaturator>(voices, now.fresh, oversample, state, block);
    } else {
        saturate<EvenSaturator>(voices, now.fresh, oversample, state, block);
    }
}

DeliaOscillator::Plan DeliaOscillator::plan(const Voices& voices, Vec key, Mask fresh) const {
    const float rate = voices.tick.rate;
    const Vec hertz = hertz_of(key + voices[tune_] + 0.01F * voices[fine_]);
    Plan plan;
    plan.fresh = fresh;
    plan.external = external(voices.settings);
    plan.resample = voices.settings.choice<delia::Resample>(resample_);
    plan.filter = voices.settings.choice<delia::Filter>(filter_);
    plan.speed = clamp(hertz * (1 / rate), 1e-7F, 0.49F);
    const Vec corner = (20000.0F * (1.0F - voices[tuned_]) + hertz * voices[tuned_]) * (2 * kPi / rate);
    plan.pole = select(corner < 0.01F, corner * (1.0F - 0.5F * corner), 1.0F - exp(-corner));
    plan.period = plan.resample == delia::Resample::Note ? 1.0F / plan.speed : max(voices[resample_time_] * rate, 1.0F);
    plan.g = tan_pi(plan.speed);
    plan.k = exp2(-9.0F * voices[resonance_]) * (1 / 0.707F);
    plan.make_up = 1.0F;
    plan.peak_power = 0.0F;
    if (plan.external) return plan;

    const float noise_power = rate / kReferenceRate / 3;
    const NoisePower white = NoisePower::of_white(plan.filter, plan.speed, plan.g, plan.k);
    Vec power =
        white.peak + white.flat * (plan.filter == delia::Filter::Lowpass ? 1 : std::min(1.0F, kReferenceRate / rate));
    Vec peak = white.peak / (1.0F + square(2.0F * kPi * plan.speed / corner));
    if (plan.resample != delia::Resample::Off) {
        // A hold can make the band far louder. The make-up gain then gives way, but it never rises for a quieter one.
        const NoisePower held = white.held(plan.filter, plan.speed, plan.period);
        const Vec kept = plan.pole / (2.0F - plan.pole);
        power = max(power, kept * held.total());
        // A slow hold is not steady noise but separate steps, and a hold at the pitch has nothing there.
        const bool at_pitch = plan.resample == delia::Resample::Note;
        peak = at_pitch ? 0.0F : only(plan.period < 0.02F * rate, kept * held.peak);
    }
    plan.make_up = kDeliaLevel / sqrt(noise_power * power);
    plan.peak_power = kDeliaLevel * kDeliaLevel * peak / power;
    return plan;
}

void DeliaOscillator::start(const Voices& voices, const Plan& plan, Vec onset, State& state) const {
    const Mask fresh = plan.fresh;
    const Vec spread = sqrt(plan.pole / (2.0F - plan.pole)) * noise_scale(voices.tick.rate);
    Front& front = state.front;
    front.noise.state = select(fresh, voices.random(source_), front.noise.state);
    front.smooth = select(fresh, plan.external ? 0.0F : spread * bipolar(voices.random(tuned_)), front.smooth);
    front.held = except(fresh, front.held);
    front.wait = select(fresh, onset + 1.0F, front.wait);
    state.period = select(fresh, plan.period, state.period);
    state.oversampler.clear(fresh);

    // A narrow filter would take seconds to build up, so it starts at its steady level, in a random phase. The first
    // stage then holds twice the power of the second, which lags it as the filter's type dictates.
    const Vec size = sqrt(2.0F * plan.peak_power);
    const Vec phase = unipolar(voices.random(resonance_));
    const float lag = plan.filter == delia::Filter::Lowpass    ? 0.25F
                      : plan.filter == delia::Filter::Highpass ? -0.25F
                                                               : 0;
    const std::array<Vec, 2> sizes{size * std::numbers::sqrt2_v<float>, size};
    const std::array<Vec, 2> phases{phase, phase - lag};
    for (int index = 0; index < 2; ++index) {
        Svf& stage = state.stages[index];
        stage.band_state = select(fresh, sizes[index] * cos_turns(phases[index]), stage.band_state);
        stage.low_state = select(fresh, sizes[index] * sin_turns(phases[index]), stage.low_state);
    }
}

template <bool External>
void DeliaOscillator::degrade(const Voices& voices, const Plan& plan, State& state, Block& block) const {
    // A change of period takes effect at once, not after a wait that may be seconds long.
    state.front.wait *= plan.period / state.period;
    state.period = plan.period;
    switch (plan.resample) {
    case delia::Resample::Off: return degrade<External, delia::Resample::Off>(voices, plan, state, block);
    case delia::Resample::Time: return degrade<External, delia::Resample::Time>(voices, plan, state, block);
    case delia::Resample::Note: return degrade<External, delia::Resample::Note>(voices, plan, state, block);
    }
}

/// Quantising before the hold gives the same values as after it, and lets a step fall between two frames.
template <bool External, delia::Resample Clock>
void DeliaOscillator::degrade(const Voices& voices, const Plan& plan, State& state, Block& block) const {
    const bool quantise = voices.settings.on(bits_, 24);
    const Vec levels = exp2(voices[bits_] - 1.0F);
    const Vec step = exp2(1.0F - voices[bits_]);
    const Vec scale = noise_scale(voices.tick.rate);
    const Vec period = plan.period;
    Line pole = state.pole.to(plan.pole, plan.fresh);
    Front front = state.front;
    for (Vec& x : block) {
        const Vec before = front.smooth;
        const Vec share = pole.next();
        front.smooth = before * (1.0F - share) + share * (External ? x : front.noise.next() * scale);
        Vec sample = front.smooth;
        if constexpr (Clock != delia::Resample::Off) front.wait -= 1.0F;
        if constexpr (Clock == delia::Resample::Note && External) sample += max(front.wait, -1.0F) * (sample - before);
        if (quantise) sample = round(sample * levels) * step;
        if constexpr (Clock == delia::Resample::Off) {
            x = sample;
        } else {
            const Mask due = front.wait <= 0.0F;
            const Vec old = front.held;
            front.held = select(due, sample, old);
            x = Clock == delia::Resample::Note ? mix(old, front.held, -front.wait) : front.held;
            front.wait = select(due, front.wait + period, front.wait);
        }
    }
    state.front = front;
}

/// The gains go before the stages, so that the energy in them stays right while pitch or resonance moves.
void DeliaOscillator::filter(const Plan& plan, State& state, Block& block) {
    const Vec unity = plan.filter == delia::Filter::None ? 1.0F : stage_gain(plan.filter, plan.k);
    Line input = state.input_gain.to(plan.make_up * unity, plan.fresh);
    const Line between = state.stage_gain.to(unity, plan.fresh);
    const SvfSweep sweep = state.tuning.to(plan.g, plan.k, plan.fresh);
    switch (plan.filter) {
    case delia::Filter::Lowpass: return resonate<Response::Lowpass>(state.stages, sweep, input, between, block);
    case delia::Filter::Bandpass: return resonate<Response::Bandpass>(state.stages, sweep, input, between, block);
    case delia::Filter::Highpass: return resonate<Response::Highpass>(state.stages, sweep, input, between, block);
    case delia::Filter::None:
        for (Vec& x : block) x *= input.next();
    }
}

/// A moving amount fades between two curves: ramping their two gains apart would overshoot many times.
template <class Saturator>
void DeliaOscillator::saturate(const Voices& voices, Mask fresh, int oversample, State& state, Block& block) const {
    const Vec amount = voices[saturation_];
    const Vec old_amount = select(fresh, amount, state.saturation);
    state.saturation = amount;
    const Saturator curve = Saturator::of(amount);
    if (any(old_amount != amount)) {
        const Saturator old_curve = Saturator::of(old_amount);
        state.oversampler.apply(oversample, block,
                                [=](Vec x, int frame) { return mix(old_curve(x), curve(x), progress(frame)); });
    } else {
        state.oversampler.apply(oversample, block, [=](Vec x, int) { return curve(x); });
    }
}

RUMORE_KERNEL_END
