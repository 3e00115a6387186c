// An ALSA plugin that poses as a sound card, for the kinds that the kernel's loopback card cannot be. Its settings:
//   format, channels, rate  the only ones that it takes
//   or_channels             a second count that it takes
//   least_period            in frames
//   ppm                     how fast its clock runs, in parts per million
//   patient                 1: when it runs empty it waits, so that a busy machine cannot break what it is sent
//   file                    what is played goes here, and "QUEUED" or "xrun" for each write to FILE.log
//   present                 a file whose removal unplugs the card
// Its input is a 440 Hz sine at a quarter of full scale, in S16_LE.
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <sys/timerfd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <fstream>
#include <map>
#include <numbers>
#include <string>

namespace {

using Clock = std::chrono::steady_clock;

struct Card {
    snd_pcm_ioplug_t plugin{};
    std::map<std::string, std::string> settings;
    std::ofstream sound;
    std::ofstream log;
    Clock::time_point last_look;
    double position = 0;
    bool running = false;

    unsigned number(const std::string& name) { return static_cast<unsigned>(std::stoi("0" + settings[name])); }
    bool unplugged() { return !settings["present"].empty() && access(settings["present"].c_str(), F_OK) != 0; }
};

Card& card_of(snd_pcm_ioplug_t* plugin) { return *static_cast<Card*>(plugin->private_data); }

int start(snd_pcm_ioplug_t* plugin) {
    card_of(plugin).running = true;
    card_of(plugin).last_look = Clock::now();
    return 0;
}

int stop(snd_pcm_ioplug_t* plugin) {
    card_of(plugin).running = false;
    card_of(plugin).position = 0;
    return 0;
}

snd_pcm_sframes_t pointer(snd_pcm_ioplug_t* plugin) {
    Card& card = card_of(plugin);
    if (card.unplugged()) {
        snd_pcm_ioplug_set_state(plugin, SND_PCM_STATE_DISCONNECTED);
    } else if (card.running) {
        const Clock::time_point now = Clock::now();
        const double speed = 1 + 1e-6 * std::stod(card.settings["ppm"]);
        card.position += std::chrono::duration<double>(now - card.last_look).count() * plugin->rate * speed;
        card.last_look = now;
        const auto limit = static_cast<double>(plugin->appl_ptr +
                                               (plugin->stream == SND_PCM_STREAM_CAPTURE ? plugin->buffer_size : 0));
        if (card.position >= limit && card.number("patient") == 0) {
            card.running = false;
            card.log << "xrun\n" << std::flush;
            return -EPIPE;
        }
        card.position = std::min(card.position, limit - 1);
    }
    return static_cast<snd_pcm_sframes_t>(card.position);
}

snd_pcm_sframes_t transfer(snd_pcm_ioplug_t* plugin, const snd_pcm_channel_area_t* areas, snd_pcm_uframes_t offset,
                           snd_pcm_uframes_t frames) {
    Card& card = card_of(plugin);
    char* const bytes = static_cast<char*>(areas->addr) + offset * areas->step / 8;
    if (plugin->stream == SND_PCM_STREAM_PLAYBACK) {
        card.sound.write(bytes, static_cast<std::streamsize>(frames * areas->step / 8)).flush();
        card.log << plugin->appl_ptr - plugin->hw_ptr << '\n' << std::flush;
    } else {
        for (snd_pcm_uframes_t frame = 0; frame < frames; ++frame) {
            const double phase =
                2 * std::numbers::pi * 440 * static_cast<double>(plugin->appl_ptr + frame) / plugin->rate;
            std::fill_n(reinterpret_cast<short*>(bytes) + frame * plugin->channels, plugin->channels,
                        static_cast<short>(std::lround(8192 * std::sin(phase))));
        }
    }
    return static_cast<snd_pcm_sframes_t>(frames);
}

int poll_events(snd_pcm_ioplug_t* plugin, pollfd* /*descriptors*/, unsigned /*count*/, unsigned short* events) {
    std::uint64_t ticks = 0;
    if (read(plugin->poll_fd, &ticks, sizeof ticks) < 0 && errno != EAGAIN) return -errno;
    *events = plugin->stream == SND_PCM_STREAM_PLAYBACK ? POLLOUT : POLLIN;
    return 0;
}

int close_card(snd_pcm_ioplug_t* plugin) {
    close(plugin->poll_fd);
    delete &card_of(plugin);
    return 0;
}

void constrain(Card& card) {
    const auto format = static_cast<unsigned>(snd_pcm_format_value(card.settings["format"].c_str()));
    const unsigned channels = card.number("channels");
    const unsigned frame = channels * snd_pcm_format_physical_width(static_cast<snd_pcm_format_t>(format)) / 8;
    const std::array<unsigned, 2> access{SND_PCM_ACCESS_RW_INTERLEAVED, SND_PCM_ACCESS_MMAP_INTERLEAVED};
    snd_pcm_ioplug_t* const plugin = &card.plugin;
    snd_pcm_ioplug_set_param_list(plugin, SND_PCM_IOPLUG_HW_ACCESS, access.size(), access.data());
    snd_pcm_ioplug_set_param_list(plugin, SND_PCM_IOPLUG_HW_FORMAT, 1, &format);
    const std::array<unsigned, 2> counts{channels, card.number("or_channels")};
    snd_pcm_ioplug_set_param_list(plugin, SND_PCM_IOPLUG_HW_CHANNELS, counts[1] == 0 ? 1 : 2, counts.data());
    snd_pcm_ioplug_set_param_minmax(plugin, SND_PCM_IOPLUG_HW_RATE, card.number("rate"), card.number("rate"));
    snd_pcm_ioplug_set_param_minmax(plugin, SND_PCM_IOPLUG_HW_PERIOD_BYTES, card.number("least_period") * frame,
                                    16384 * frame);
    snd_pcm_ioplug_set_param_minmax(plugin, SND_PCM_IOPLUG_HW_PERIODS, 2, 32);
}

constexpr snd_pcm_ioplug_callback_t kCallbacks{.start = start,
                                               .stop = stop,
                                               .pointer = pointer,
                                               .transfer = transfer,
                                               .close = close_card,
                                               .prepare = stop,
                                               .poll_revents = poll_events};

}  // namespace

extern "C" {

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming, misc-unused-parameters): ALSA's names
SND_PCM_PLUGIN_DEFINE_FUNC(fake) {
    static_cast<void>(root);
    auto* const card = new Card;
    card->settings = {{"format", "S16_LE"}, {"channels", "2"}, {"rate", "48000"}, {"least_period", "16"}, {"ppm", "0"}};
    for (auto* entry = snd_config_iterator_first(conf); entry != snd_config_iterator_end(conf);
         entry = snd_config_iterator_next(entry)) {
        const char* key = nullptr;
        const char* value = nullptr;
        snd_config_get_id(snd_config_iterator_entry(entry), &key);
        if (snd_config_get_string(snd_config_iterator_entry(entry), &value) == 0) card->settings[key] = value;
    }
    if (card->unplugged()) {
        delete card;
        return -ENODEV;
    }
    if (stream == SND_PCM_STREAM_PLAYBACK) {
        card->sound.open(card->settings["file"], std::ios::app | std::ios::binary);
        card->log.open(card->settings["file"] + ".log", std::ios::app);
    }
    const itimerspec tick{{0, 2'000'000}, {0, 2'000'000}};
    card->plugin = {.version = SND_PCM_IOPLUG_VERSION,
                    .name = "fake card",
                    .flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA,
                    .poll_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC),
                    .poll_events = POLLIN,
                    .callback = &kCallbacks,
                    .private_data = card};
    timerfd_settime(card->plugin.poll_fd, 0, &tick, nullptr);
    if (const int code = snd_pcm_ioplug_create(&card->plugin, name, stream, mode); code < 0) {
        close_card(&card->plugin);
        return code;
    }
    constrain(*card);
    *pcmp = card->plugin.pcm;
    return 0;
}

SND_PCM_PLUGIN_SYMBOL(fake)
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming, misc-unused-parameters)
}
