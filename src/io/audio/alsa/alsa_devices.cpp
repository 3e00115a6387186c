#include "io/audio/alsa/alsa_devices.h"

#include <algorithm>

#include "io/audio/alsa/converting_pcm.h"
#include "io/audio/alsa/handover.h"
#include "io/audio/alsa/user_config.h"
#include "support/text.h"

namespace rumore::alsa {
namespace {

constexpr unsigned kOutputPeriods = 3;
/// An input is read as soon as each period is full, so more of them add safety and no latency.
constexpr unsigned kInputPeriods = 8;

/// RtAudio starts a card after one period and lets it run on when it is empty, so that no dropout is ever reported.
/// This has it start when full and stop when empty; RtAudio then reports the xrun and starts it again. Returns the
/// frames that it holds.
std::size_t report_xruns(snd_pcm_t* pcm) {
    const auto settings = allocate<snd_pcm_sw_params_free>(snd_pcm_sw_params_malloc);
    snd_pcm_uframes_t queue = 0;
    snd_pcm_uframes_t period = 0;
    int code = snd_pcm_get_params(pcm, &queue, &period);
    if (code == 0) code = snd_pcm_sw_params_current(pcm, settings.get());
    if (code == 0 && snd_pcm_stream(pcm) == SND_PCM_STREAM_PLAYBACK)
        code = snd_pcm_sw_params_set_start_threshold(pcm, settings.get(), queue / period * period);
    if (code == 0) code = snd_pcm_sw_params_set_stop_threshold(pcm, settings.get(), queue);
    if (code == 0) code = snd_pcm_sw_params(pcm, settings.get());
    if (code < 0) throw Error("{}", snd_strerror(code));
    return queue;
}

std::vector<std::string> differences(const Target& target, const OpenDevice& got, const StreamWish& wish) {
    std::vector<std::string> found;
    const std::string name = in_quotes(got.name);
    if (got.stream->buffer() != wish.buffer) {
        found.push_back(fmt::format("the buffer is {} frames, not {}: that is the nearest that {} allows{}",
                                    got.stream->buffer(), wish.buffer, name,
                                    target.card < 0 ? "; a card that is not shared through dmix may allow it" : ""));
    }
    if (got.stream->rate() != wish.rate) {
        found.push_back(fmt::format("the rate is {} Hz, not {}: that is the nearest that {} has", got.stream->rate(),
                                    wish.rate, name));
    }
    if (got.pairs != wish.pairs)
        found.push_back(fmt::format("{} has only {} of the {} stereo outputs asked for", name, got.pairs, wish.pairs));
    return found;
}

OpenDevice open_target(const Target& target, Direction direction, const StreamWish& wish) {
    const bool output = direction == Direction::Output;
    const auto channels = static_cast<unsigned>(output ? 2 * wish.pairs : 1);
    auto [pcm, abilities] = open_converting(target, {direction, channels, static_cast<unsigned>(wish.rate)});
    snd_pcm_t* const handle = pcm.get();
    OpenDevice device{.name = target.name,
                      .pairs = std::clamp(static_cast<int>(abilities.most_channels / 2), 1, wish.pairs)};
    device.stream = hand_to_rtaudio(std::move(pcm), {.output_channels = 2 * device.pairs,
                                                     .rate = wish.rate,
                                                     .buffer = wish.buffer,
                                                     .periods = output ? kOutputPeriods : kInputPeriods});
    device.queue = report_xruns(handle);
    device.unblock = [handle] { snd_pcm_nonblock(handle, 1); };
    if (output) device.warnings = differences(target, device, wish);
    return device;
}

/// A card that another program plays through dmix is busy, but dmix has room for more.
OpenDevice open_or_share(const Target& target, Direction direction, const StreamWish& wish) {
    try {
        return open_target(target, direction, wish);
    } catch (const BusyError& busy) {
        if (target.card < 0 || target.device != 0) throw;
        try {
            return open_target({target.name, fmt::format("sysdefault:CARD={}", target.card)}, direction, wish);
        } catch (const Error&) {
            throw busy;
        }
    }
}

OpenDevice open_first(const std::string& wanted, Direction direction, const StreamWish& wish) {
    std::string problems;
    for (const Target& target : find_targets(find_cards(), wanted, direction)) {
        try {
            OpenDevice device = open_or_share(target, direction, wish);
            if (!problems.empty()) device.warnings.insert(device.warnings.begin(), problems);
            return device;
        } catch (const Error& error) {
            problems +=
                fmt::format("{}cannot open {}: {}", problems.empty() ? "" : "; ", in_quotes(target.name), error.what());
        }
    }
    throw Error("{}", problems);
}

/// Fills in the channels and rate for one direction, or says why that cannot be done.
void probe(const Target& target, Direction direction, AudioDevice& device) {
    try {
        const Abilities abilities = open_converting(target, {.direction = direction}).abilities;
        (direction == Direction::Output ? device.outputs : device.inputs) = abilities.most_channels;
        if (device.rate == 0) device.rate = abilities.rate;
    } catch (const Error& error) {
        if (device.problem.empty()) device.problem = error.what();
    }
}

std::string first_choice(const Cards& cards, Direction direction) {
    try {
        return find_targets(cards, "", direction).front().alsa_name;
    } catch (const Error&) {
        return "";
    }
}

}  // namespace

OpenDevice open_output(const StreamWish& wish) { return open_first(wish.device, Direction::Output, wish); }

OpenDevice open_input(const StreamWish& wish) { return open_first(wish.input, Direction::Input, wish); }

std::vector<AudioDevice> list_devices() {
    const Cards cards = find_cards();
    const std::string output = first_choice(cards, Direction::Output);
    const std::string input = first_choice(cards, Direction::Input);
    std::vector<AudioDevice> devices;
    const auto add = [&](const Target& target, bool plays, bool records) {
        AudioDevice device{.name = target.name,
                           .default_output = target.alsa_name == output,
                           .default_input = target.alsa_name == input,
                           .id = static_cast<unsigned>(devices.size()),
                           .alsa_name = target.alsa_name};
        if (plays) probe(target, Direction::Output, device);
        if (records) probe(target, Direction::Input, device);
        devices.push_back(std::move(device));
    };
    add({default_name(), "default"}, true, true);
    // Many a default has one direction only, and a machine with no card 0 has none.
    if (devices.back().rate != 0) {
        devices.back().problem.clear();
    } else if (output != "default") {
        devices.pop_back();
    }
    for (const CardDevice& card : cards.devices) add(target_of(card), card.plays, card.records);
    return devices;
}

std::vector<AudioDevice> list_user_outputs(const std::string& in_use) {
    std::vector<AudioDevice> devices;
    for (const std::string& name : user_pcm_names()) {
        AudioDevice& device = devices.emplace_back(AudioDevice{.name = name});
        if (name != in_use) probe({name, name}, Direction::Output, device);
    }
    return devices;
}

void check_output_name(const std::string& name, bool trusted) {
    constexpr auto kCardPlugins =
        std::to_array<std::string_view>({"hw", "plughw", "default", "sysdefault", "front", "dmix", "hdmi", "iec958"});
    for (const Target& target : find_targets(find_cards(), name, Direction::Output)) {
        const std::string opened = lower_case(target.alsa_name);
        const std::size_t colon = opened.find(':');
        if (trusted || colon == std::string::npos) continue;
        if (std::ranges::count(kCardPlugins, opened.substr(0, colon)) == 0 ||
            opened.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-=,", colon + 1) != std::string::npos)
            throw Error("{} can only be set in the config; give a card's name, or one from .asoundrc", in_quotes(name));
    }
}

int card_behind(const std::string& device) {
    try {
        const Target target = find_targets(find_cards(), device, Direction::Output).front();
        if (target.card >= 0) return target.card;
        if (const std::size_t colon = device.find(':'); colon != std::string::npos) {
            const std::string_view first = split(std::string_view(device).substr(colon + 1), ',').front();
            if (const int card = card_index(std::string(split(first, '=').back())); card >= 0) return card;
        }
        const auto about = allocate<snd_pcm_info_free>(snd_pcm_info_malloc);
        const Pcm pcm = open_converting(target, {}).pcm;
        return snd_pcm_info(pcm.get(), about.get()) == 0 ? snd_pcm_info_get_card(about.get()) : -1;
    } catch (const Error&) {
        return -1;
    }
}

}  // namespace rumore::alsa
