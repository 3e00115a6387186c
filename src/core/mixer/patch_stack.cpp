#include "core/mixer/patch_stack.h"

namespace rumore {

// An old layer stays only while it has a voice or a running chain.
PatchStack::PatchStack(VoicePool& pool, int slots, int part) : pool_(pool), turn_(2 * part) {
    layers_.reserve(slots + kMostRunningChains + 2);
}

bool PatchStack::install(BuiltPatch& built, float rate) {
    const bool changed = built.replaced || built.for_zone ? install_zones(built) : install_patch(built, rate);
    built.installed = true;
    if (empty() || layers_.back().patch != &built) built.retired = true;
    return changed;
}

bool PatchStack::install_zones(BuiltPatch& built) const {
    if (empty()) {
        for (const std::unique_ptr<ZoneBank>& zone : built.zones) zone->retired = true;
        return false;
    }
    if (built.replaced) kit().replace(*built.replaced, built.zones);
    ZoneBank* zone = built.for_zone ? kit().zone(*built.for_zone) : nullptr;
    // An edit that was sent out of order may meet a larger zone than it was built for.
    if (zone != nullptr && zone->slots <= built.slots) zone->bank().adopt(built.modules);
    return built.replaced.has_value();
}

bool PatchStack::install_patch(BuiltPatch& built, float rate) {
    const bool is_new = built.bank && (empty() || !built.zones.empty() || !kit().players().empty() ||
                                       built.bank->settings().values != current().settings().values ||
                                       !current().has_sounds(built.modules.sounds));
    if (is_new) {
        layers_.emplace_back(built, turn_);
        kit().follow(current().settings());
        kit().replace({}, built.zones);
    }
    if (!empty()) {
        current().adopt(built.modules);
        layers_.back().chain->adopt(built.modules.effects);
    }
    if (!is_new) return false;
    retire_finished();
    for (std::size_t index = 0; index + kMostChains < layers_.size(); ++index) {
        Gain& share = layers_[index].chain_share;
        if (!share.closing()) share.move_to(0, ticks_in(kGlideSeconds, rate));
        if (index + kMostRunningChains < layers_.size()) share.move_to(0, 0);
    }
    return true;
}

PatchStack::Outcome PatchStack::render(const Tick& tick, StereoRow& audio) {
    return layers_.size() == 1 ? render(layers_.front(), tick, nullptr, audio) : render_layers(tick, audio);
}

PatchStack::Outcome PatchStack::render_layers(const Tick& tick, StereoRow& audio) {
    int resets = 0;
    Bus moving;
    Bus sum;
    for (Layer& layer : layers_) {
        const Outcome outcome = render(layer, tick, &moving, audio);
        resets += outcome.resets;
        if (outcome.sounded) {
            sum.add(audio, layer.chain_share);
        } else {
            layer.chain_share.advance();
        }
    }
    retire_finished();
    audio = sum.audio();
    return {resets, sum.active()};
}

/// `moving` brings the dry sound of older layers that have lost their chains, and takes on what this one passes up.
/// A layer that is alone has none, and all of its sound leaves by its own chain.
PatchStack::Outcome PatchStack::render(Layer& layer, const Tick& tick, Bus* moving, StereoRow& audio) {
    VoiceBank& bank = *layer.bank;
    EffectChain& chain = *layer.chain;
    const Gain& share = layer.chain_share;
    const bool has_zone_voices = !layer.kit->empty() && !layer.kit->silent();
    const bool has_own_voices = !bank.silent();
    const bool has_voices = has_zone_voices || has_own_voices;
    const bool receives = moving != nullptr && moving->active();
    // A patch's first tick reads memory that is not in the cache, so those of a scene take turns.
    if (layer.ticks_to_wait > 0) {
        --layer.ticks_to_wait;
        if (!has_voices && !receives && bank.can_wait()) return {};
    }
    if (!has_own_voices) audio = {};
    const VoiceBank::Report report = bank.render(tick, audio);
    for (const int slot : report.ended) pool_.ended(bank, slot, report.resets > 0);
    Outcome outcome{report.resets + (layer.kit->empty() ? 0 : layer.kit->render(tick, pool_, audio))};

    outcome.sounded = !share.closed() && (has_voices || receives || chain.ringing());
    if (moving != nullptr && outcome.sounded) {
        if (receives) add(audio, moving->audio());
        moving->clear();
        if (share.closing()) {
            moving->add(audio);
            scale(moving->write(), 1 - share.value(), 1 - Gain(share).advance());
        }
    } else if (moving != nullptr && has_voices) {
        moving->add(audio);
    }
    if (outcome.sounded) outcome.resets += chain.process(bank.part_controls(tick), audio);
    const bool stays_open = !share.closing() || Gain(share).advance() != 0;
    bank.end_tick(stays_open && (has_zone_voices || chain.ringing()));
    return outcome;
}

void PatchStack::express(const Expression& expression) {
    for (const Layer& layer : layers_) {
        layer.bank->express_part(expression);
        layer.kit->express(expression);
    }
}

void PatchStack::fade_tails(float rate) {
    for (const Layer& layer : layers_) layer.chain->fade_tails(rate);
}

void PatchStack::retire_finished() {
    bool receives = false;  // an older layer's sound arrives at this one's chain
    std::size_t kept = 0;
    for (const Layer& layer : layers_) {
        const BuiltPatch& patch = *layer.patch;
        const bool chain_in_use = !layer.chain_share.closed() && (receives || patch.chain->ringing());
        if (&layer != &layers_.back() && patch.bank->silent() && patch.kit->silent() && !chain_in_use) {
            patch.kit->retire();
            layer.patch->retired = true;
            continue;
        }
        receives = layer.chain_share.closing();
        layers_[kept++] = layer;
    }
    layers_.erase(layers_.begin() + static_cast<std::ptrdiff_t>(kept), layers_.end());
}

}  // namespace rumore
