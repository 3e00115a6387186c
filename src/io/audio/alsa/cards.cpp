#include "io/audio/alsa/cards.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "io/audio/alsa/handles.h"
#include "io/audio/rt_stream.h"
#include "support/files.h"

namespace rumore::alsa {
namespace {

bool mentions(const std::string& text, const std::string& part) {
    return lower_case(text).find(lower_case(part)) != std::string::npos;
}

std::string name_in_rtaudio(int version, const CardDevice& pcm) {
    return version < 6 ? fmt::format("hw:{},{}", pcm.card_name, pcm.device)
                       : fmt::format("{} ({})", pcm.card_name, pcm.pcm_id);
}

void add_devices(snd_ctl_t* control, int card, std::vector<CardDevice>& devices) {
    const auto about = allocate<snd_ctl_card_info_free>(snd_ctl_card_info_malloc);
    const auto pcm = allocate<snd_pcm_info_free>(snd_pcm_info_malloc);
    if (snd_ctl_card_info(control, about.get()) < 0) return;
    for (int number = -1; snd_ctl_pcm_next_device(control, &number) == 0 && number >= 0;) {
        CardDevice device{.card = card,
                          .device = number,
                          .card_id = snd_ctl_card_info_get_id(about.get()),
                          .card_name = snd_ctl_card_info_get_name(about.get()),
                          .driver = snd_ctl_card_info_get_driver(about.get())};
        const auto has = [&](snd_pcm_stream_t stream) {
            snd_pcm_info_set_device(pcm.get(), static_cast<unsigned>(number));
            snd_pcm_info_set_subdevice(pcm.get(), 0);
            snd_pcm_info_set_stream(pcm.get(), stream);
            if (snd_ctl_pcm_info(control, pcm.get()) < 0) return false;
            device.pcm_id = snd_pcm_info_get_id(pcm.get());
            return true;
        };
        device.records = has(SND_PCM_STREAM_CAPTURE);
        device.plays = has(SND_PCM_STREAM_PLAYBACK);
        devices.push_back(std::move(device));
    }
}

}  // namespace

std::string CardDevice::name() const { return name_in_rtaudio(RtStream::major_version(), *this); }

std::string CardDevice::hardware_name() const { return fmt::format("hw:{},{}", card, device); }

bool CardDevice::matches(const std::string& text) const {
    return mentions(name_in_rtaudio(5, *this), text) || mentions(name_in_rtaudio(6, *this), text) ||
           mentions(card_id, text);
}

int CardDevice::rank() const {
    const std::string words = fmt::format("{} {} {} {}", card_id, card_name, driver, pcm_id);
    const bool usb = driver == "USB-Audio";
    const bool hdmi = !usb && (mentions(words, "hdmi") || mentions(words, "displayport"));
    // The Pi's I2S controller is a bcm2835 too, so its jack is known by the driver or the card's id alone.
    const bool built_in = !usb && (driver.starts_with("bcm2835") || driver == "HDA-Intel" || card_id == "Headphones");
    const bool no_socket = driver == "Loopback" || driver == "Dummy";
    return (no_socket ? 3 : 0) + (hdmi ? 2 : built_in ? 1 : 0);
}

Cards find_cards() {
    Cards cards;
    // snd_card_next passes over a card that may not be opened, and that is a cause worth naming.
    constexpr int kMostCards = 32;
    for (int card = 0; card < kMostCards; ++card) {
        const std::string node = fmt::format("/dev/snd/controlC{}", card);
        if (access(node.c_str(), R_OK | W_OK) != 0) {
            if (errno != ENOENT)
                cards.problem = fmt::format("{}: {}; is this user in the audio group?", node, system_reason(errno));
            continue;
        }
        snd_ctl_t* opened = nullptr;
        if (const int code = snd_ctl_open(&opened, fmt::format("hw:{}", card).c_str(), 0); code < 0) {
            cards.problem = fmt::format("card {}: {}", card, snd_strerror(code));
            continue;
        }
        const Owned<snd_ctl_t, snd_ctl_close> control(opened);
        add_devices(control.get(), card, cards.devices);
    }
    return cards;
}

int card_index(const std::string& name) { return std::max(snd_card_get_index(name.c_str()), -1); }

std::string holders(int card, int device, Direction direction) {
    std::string found;
    for (int subdevice = 0;; ++subdevice) {
        std::ifstream status(fmt::format("/proc/asound/card{}/pcm{}{}/sub{}/status", card, device,
                                         direction == Direction::Output ? 'p' : 'c', subdevice));
        if (!status) return found;
        for (std::string line; std::getline(status, line);) {
            if (!line.starts_with("owner_pid")) continue;
            const std::string_view pid = trim(split(line, ':').back());
            std::string program = "another program";
            std::getline(std::ifstream(fmt::format("/proc/{}/comm", pid)), program);
            found += fmt::format("{}{} (pid {})", found.empty() ? "" : ", ", program, pid);
        }
    }
}

}  // namespace rumore::alsa
