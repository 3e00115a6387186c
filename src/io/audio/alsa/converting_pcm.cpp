#include "io/audio/alsa/converting_pcm.h"

#include "io/audio/alsa/user_config.h"
#include "support/text.h"

namespace rumore::alsa {
namespace {

constexpr int kNoConversion = SND_PCM_NO_AUTO_RESAMPLE | SND_PCM_NO_AUTO_CHANNELS;

/// A string in the syntax of ALSA's configuration.
std::string config_string(const std::string& text) {
    std::string result = "\"";
    for (const char letter : text) {
        if (letter == '"' || letter == '\\') result += '\\';
        result += letter;
    }
    return result + '"';
}

[[noreturn]] void fail_to_open(const Target& target, Direction direction, int code) {
    if (code == -EBUSY || code == -EAGAIN) {
        const std::string programs = holders(target.card, target.device, direction);
        throw BusyError("it is in use by {}", programs.empty() ? "another program" : programs);
    }
    if (code == -ENOENT || code == -ENODEV || code == -ENXIO) throw Error("its card or device is not there");
    // The kernel's ENOTSUPP, which has no text, is how the Pi's HDMI driver says this.
    if (code == -524) throw Error("no display that takes sound is connected");
    throw Error("{}", snd_strerror(code));
}

/// `slave` is a PCM's name or definition, in the syntax of ALSA's configuration.
int open_plug(Pcm& pcm, const std::string& slave, Direction direction, int mode) {
    const ConfigTree tree = current_config();
    const std::string text = fmt::format("pcm.!rumore_converter {{ type plug slave.pcm {} }}", slave);
    snd_input_t* input = nullptr;
    int code = snd_input_buffer_open(&input, text.data(), static_cast<ssize_t>(text.size()));
    if (code < 0) return code;
    code = snd_config_load(tree.get(), input);
    snd_input_close(input);
    if (code < 0) return code;
    pcm.reset();
    snd_pcm_t* opened = nullptr;
    // Without NONBLOCK a busy device may be waited for.
    code = snd_pcm_open_lconf(&opened, "rumore_converter",
                              direction == Direction::Output ? SND_PCM_STREAM_PLAYBACK : SND_PCM_STREAM_CAPTURE,
                              mode | SND_PCM_NONBLOCK, tree.get());
    if (code < 0) return code;
    pcm.reset(opened);
    return snd_pcm_nonblock(opened, 0);
}

/// Nothing if the PCM cannot take floats.
std::optional<Abilities> abilities_of(snd_pcm_t* pcm, const PcmWish& wish) {
    const auto space = allocate<snd_pcm_hw_params_free>(snd_pcm_hw_params_malloc);
    Abilities abilities{.rate = wish.rate};
    if (snd_pcm_hw_params_any(pcm, space.get()) < 0 ||
        snd_pcm_hw_params_set_format(pcm, space.get(), SND_PCM_FORMAT_FLOAT) < 0 ||
        snd_pcm_hw_params_set_rate_near(pcm, space.get(), &abilities.rate, nullptr) < 0 ||
        snd_pcm_hw_params_get_channels_min(space.get(), &abilities.least_channels) < 0 ||
        snd_pcm_hw_params_get_channels_max(space.get(), &abilities.most_channels) < 0)
        return std::nullopt;
    unsigned& fitting = abilities.fitting_channels;
    fitting = std::min(wish.channels, abilities.most_channels);
    while (fitting < abilities.most_channels && snd_pcm_hw_params_test_channels(pcm, space.get(), fitting) < 0)
        ++fitting;
    return abilities;
}

/// The ways to reach a device. The last is for one that takes only IEC958 frames, which `plug` cannot make in
/// Debian 12.
std::vector<std::string> slaves_for(const Target& target) {
    std::vector<std::string> slaves;
    // ALSA's own definition for the Pi's HDMI has no dmix. It sets the channel status and obeys alsamixer's volume.
    if (target.driver == "vc4-hdmi") slaves.push_back(fmt::format("\"sysdefault:CARD={}\"", target.card));
    slaves.push_back(config_string(target.alsa_name));
    // The status bytes say: consumer PCM, an original, and a rate for the plugin to fill in.
    slaves.push_back(fmt::format(
        "{{ type iec958 slave {{ pcm {} format IEC958_SUBFRAME_LE }} status [ 0x04 0x82 0x00 0x01 ] hdmi_mode true }}",
        config_string(target.alsa_name.starts_with("plughw:") ? target.alsa_name.substr(4) : target.alsa_name)));
    return slaves;
}

/// The engine runs at the device's rate, since ALSA's resampler is coarse. But a much lower rate is a way to save CPU,
/// which only a card that is opened directly for output overrules.
bool needs_resampling(const Target& target, const PcmWish& wish, const Abilities& has) {
    const bool direct = target.card >= 0 && wish.direction == Direction::Output;
    return has.rate < 8000 || has.rate > 192000 || (!direct && has.rate > wish.rate * 5 / 4);
}

/// RtAudio pads with silence up to a device's least channels. It cannot mix down to mono, or pad from 4 to 8 on a card
/// that has 2 or 8.
bool needs_remixing(const PcmWish& wish, const Abilities& has) {
    return has.most_channels < std::min(wish.channels, 2U) ||
           has.fitting_channels > std::max(wish.channels, has.least_channels);
}

}  // namespace

ConvertingPcm open_converting(const Target& target, const PcmWish& wish) {
    for (std::string slave : slaves_for(target)) {
        // A user's device with a routing table or a fixed rate may work only when ALSA is free to convert.
        for (int mode : {kNoConversion, SND_PCM_NO_AUTO_RESAMPLE, 0}) {
            Pcm pcm;
            int code = open_plug(pcm, slave, wish.direction, mode);
            if (code < 0 && slave == config_string(target.alsa_name)) fail_to_open(target, wish.direction, code);
            if (code < 0) break;
            const std::optional<Abilities> has = abilities_of(pcm.get(), wish);
            if (!has) continue;
            const int probed_mode = mode;
            if (needs_resampling(target, wish, *has)) mode &= ~SND_PCM_NO_AUTO_RESAMPLE;
            if (needs_remixing(wish, *has)) {
                mode &= ~SND_PCM_NO_AUTO_CHANNELS;
                slave += fmt::format(" slave.channels {}", has->fitting_channels);
            }
            if (mode != probed_mode) code = open_plug(pcm, slave, wish.direction, mode);
            if (code < 0) fail_to_open(target, wish.direction, code);
            return {std::move(pcm), *has};
        }
    }
    throw Error("it has no sample format that ALSA can convert to");
}

}  // namespace rumore::alsa
