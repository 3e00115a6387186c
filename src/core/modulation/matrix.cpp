#include "core/modulation/matrix.h"

RUMORE_KERNEL_BEGIN

Matrix::Matrix(int groups)
    : part_(groups),
      envelopes_(Scope("").each<Envelope, modulation::kEnvelopes>("env")),
      lfos_(Scope("").each<Lfo, modulation::kLfos>("lfo")),
      steps_(Scope("").each<StepLane, modulation::kStepLanes>("steps")),
      states_(groups + 1) {}

void Matrix::run_part(const Voices& part, const Notes& notes, int newest, Controls& controls) {
    using namespace modulation;
    controls.glide(part_, mask_of(0));
    for (const Task& task : controls.routing().tasks()) {
        const Signal signal = task.signal;
        const bool per_voice =
            signal < FirstMacro ? !shared(signal, part.settings)
                                : signal == Velocity || signal == ReleaseVelocity || signal == Key || signal == Random;
        if (!task.routes.empty()) {
            apply(task, part, controls);
        } else if (!per_voice) {
            states_[part_].signals[signal] = compute(signal, part, notes, controls);
        } else if (newest >= 0) {
            states_[part_].signals[signal] = states_[newest / kLanes].signals[signal][newest % kLanes];
        }
    }
}

void Matrix::run_group(const Voices& voices, const Notes& notes, Controls& controls) {
    using namespace modulation;
    State& state = states_[voices];
    controls.glide(voices.group, voices.fresh);
    // A loop of routes must not read what the lane's last note left.
    if (notes.fresh != 0) {
        for (Vec& signal : state.signals) signal = except(voices.fresh, signal);
    }
    for (const Task& task : controls.routing().tasks()) {
        const Signal signal = task.signal;
        if (!task.routes.empty()) {
            apply(task, voices, controls);
            continue;
        }
        Vec value =
            shared(signal, voices.settings) ? states_[part_].signals[signal] : compute(signal, voices, notes, controls);
        if (signal >= FirstLfo && signal < FirstSteps) {
            value = lfos_[signal - FirstLfo].faded(value, voices, notes, state.lfos[signal - FirstLfo]);
        }
        state.signals[signal] = value;
    }
}

bool Matrix::needs_part(const Controls& controls) const {
    return std::ranges::any_of(controls.routing().tasks(),
                               [&](const modulation::Task& task) { return shared(task.signal, controls.settings()); });
}

bool Matrix::shared(Signal signal, const Settings& settings) const {
    if (signal == modulation::Input) return true;
    if (signal < modulation::FirstLfo || signal >= modulation::FirstMacro) return false;
    if (signal < modulation::FirstSteps) return lfos_[signal - modulation::FirstLfo].shared(settings);
    return steps_[signal - modulation::FirstSteps].shared(settings);
}

Vec Matrix::compute(Signal signal, const Voices& voices, const Notes& notes, const Controls& controls) {
    State& state = states_[voices];
    if (const int index = signal - modulation::FirstEnvelope; index < modulation::kEnvelopes) {
        return envelopes_[index].advance(voices, notes, state.envelopes[index]);
    }
    if (const int index = signal - modulation::FirstLfo; index < modulation::kLfos) {
        return lfos_[index].advance(voices, notes, state.lfos[index]);
    }
    if (const int index = signal - modulation::FirstSteps; index < modulation::kStepLanes) {
        return steps_[index].advance(voices, notes, state.steps[index]);
    }
    switch (signal) {
    case modulation::Velocity: return notes.expression[Expression::Velocity];
    case modulation::Key: return (notes.gliding_pitch() - 69.0F) * (1.0F / 96);
    case modulation::Wheel: return notes.expression[Expression::Wheel];
    case modulation::Breath: return notes.expression[Expression::Breath];
    case modulation::Expression: return notes.expression[Expression::Pedal];
    case modulation::Pressure: return notes.expression[Expression::Pressure];
    case modulation::Timbre: return notes.expression[Expression::Timbre];
    case modulation::Bend: return notes.expression[Expression::Bend];
    case modulation::Random: return bipolar(notes.seed);
    case modulation::Input: return follower_.advance(voices.tick);
    case modulation::ReleaseVelocity: return notes.expression[Expression::ReleaseVelocity];
    default: return voices[controls.routing().knob_of(signal)];
    }
}

void Matrix::apply(const modulation::Task& task, const Voices& voices, Controls& controls) {
    const auto& signals = states_[voices].signals;
    Vec offset = 0.0F;
    for (const modulation::Route& route : task.routes) {
        const Vec depth =
            route.via == modulation::None ? signals[route.amount] : signals[route.amount] * signals[route.via];
        offset += depth * signals[route.source];
    }
    controls.modulate(voices.group, task.target, offset);
}

RUMORE_KERNEL_END
