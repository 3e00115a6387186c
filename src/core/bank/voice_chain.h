#pragma once

#include "core/bank/amplifier.h"
#include "core/bank/modules.h"
#include "core/bank/voice_filter.h"
#include "core/modulation/route_tracer.h"
#include "core/sources/source.h"

RUMORE_KERNEL_BEGIN

/// A voice from end to end: modulation, pitch, sources, filters, amplifier.
class VoiceChain {
public:
    explicit VoiceChain(int groups)
        : matrix(groups), amplifier(groups), filters_(Scope("").each<VoiceFilter, 2>("filter", groups)) {}

    void adopt(Modules& modules) {
        if (!comb_lines_) comb_lines_.swap(modules.comb_lines);
        for (VoiceFilter& stage : filters_) stage.use(comb_lines_.get());
        Sources& sources = modules.sources;
        built_count_ = 0;
        for (std::size_t index = 0; index < sources.size(); ++index) {
            if (!owned_[index]) owned_[index].swap(sources[index]);
            if (owned_[index]) built_[built_count_++] = static_cast<Source*>(owned_[index].get());
        }
    }

    Amplifier::Outcome render(Voices& voices, Notes& notes, Controls& controls, Amplifier::Sum& sum) {
        matrix.run_group(voices, notes, controls);
        const RouteTracer tracer(matrix, notes, controls);
        voices.fast_modulation = &tracer;
        voices.key = glide(voices, notes) + notes.expression[Expression::Detune] +
                     notes.expression[Expression::PatchBend] * voices[bend_range_];
        voices.detune = voices[tune_] + 0.01F * voices[fine_];
        for (Source* source : sources()) voices.centred |= source->swallows_mix(voices.settings);

        Mix mix;
        for (Source* source : sources()) source->render(voices, mix);
        filter(voices, mix);
        amplifier.expression_is_gain = !controls.routing().reads_expression();
        return amplifier.add(voices, notes, matrix.envelope(0), matrix.envelope_state(voices, 0), mix, sum);
    }

    void stop(int voice) {
        for (Source* source : sources()) source->stop(voice);
        for (VoiceFilter& stage : filters_) stage.stop(voice);
    }

    Matrix matrix;
    Amplifier amplifier;

private:
    std::span<Source* const> sources() { return {built_.data(), built_count_}; }

    Vec glide(const Voices& voices, Notes& notes) const {
        if (any(notes.glide_left > 0.0F)) {
            notes.stirred = true;
            notes.glide_left =
                max(notes.glide_left - notes.frames_played() / max(voices[glide_] * voices.tick.rate, 1e-9F), 0.0F);
        }
        return notes.gliding_pitch();
    }

    void filter(const Voices& voices, Mix& mix) {
        if (mix.channels == 0) {
            if (!filters_[0].rings(voices.settings) && !filters_[1].rings(voices.settings)) return;
            clear(mix.blocks[0]);
            mix.layout = Fold();
            mix.channels = 1;
        }
        const bool parallel =
            voices.settings.choice<engine::FilterRouting>(routing_) == engine::FilterRouting::Parallel;
        if (parallel && filters_[0].on(voices.settings) && filters_[1].on(voices.settings)) {
            Mix second = mix;
            filters_[0].process(voices, mix);
            filters_[1].process(voices, second);
            mix.add(second.blocks.data(), second.channels, {{1.0F, 0.0F}, {1.0F, 0.0F}, false}, second.layout);
        } else {
            for (VoiceFilter& stage : filters_) {
                if (stage.on(voices.settings)) stage.process(voices, mix);
            }
        }
    }

    Scope scope_{"voice"};
    Knob tune_ = scope_("tune"), fine_ = scope_("fine"), glide_ = scope_("glide"), bend_range_ = scope_("bend_range"),
         routing_ = scope_("filter_routing");
    Sources owned_;
    std::array<Source*, kSourceNames.size()> built_{};
    std::size_t built_count_ = 0;
    std::shared_ptr<LinePool> comb_lines_;
    std::array<VoiceFilter, 2> filters_;
};

RUMORE_KERNEL_END
