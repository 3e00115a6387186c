// RtAudio cannot be given an ALSA name. It opens only `hw:` devices, which 5.2 miscounts when there is no card 0, and
// `default`. Redefining `default` would break a user's devices that refer to it, would not work on a machine with no
// card, and would leave us without the handle, which is needed to have dropouts reported.
//
// So the three calls by which RtAudio finds devices are defined here; a program's own symbols come before a library's.
// During a handover, and on that thread alone, they show a machine whose only device is our PCM.
#include "io/audio/alsa/handover.h"

#include <alsa/control_external.h>
#include <dlfcn.h>

#include "support/error.h"

namespace rumore::alsa {
namespace {

/// Set during a handover. It is left empty once RtAudio has taken the PCM.
thread_local Pcm* offered = nullptr;

/// RtAudio lists `default` only if it has a control interface, and then asks nothing of that.
int open_empty_control(snd_ctl_t** control) {
    static const snd_ctl_ext_callback_t callbacks{};
    thread_local snd_ctl_ext_t plugin;
    plugin = {.version = SND_CTL_EXT_VERSION, .card_idx = -1, .poll_fd = -1, .callback = &callbacks};
    const int code = snd_ctl_ext_create(&plugin, "default", 0);
    *control = plugin.handle;
    return code;
}

}  // namespace

std::unique_ptr<RtStream> hand_to_rtaudio(Pcm pcm, RtStream::Settings settings) {
    const bool output = snd_pcm_stream(pcm.get()) == SND_PCM_STREAM_PLAYBACK;
    struct Offer {
        explicit Offer(Pcm& what) { offered = &what; }
        ~Offer() { offered = nullptr; }
    } const offer(pcm);
    auto stream = std::make_unique<RtStream>("alsa");
    const std::vector<AudioDevice> devices = stream->devices();
    if (devices.size() == 1) {
        (output ? settings.output : settings.input) = devices.front().id;
        stream->open(settings);
    }
    if (pcm) throw Error("this version of RtAudio does not take the device that it is handed");
    return stream;
}

}  // namespace rumore::alsa

int snd_card_next(int* card) {
    static const auto real = reinterpret_cast<decltype(&snd_card_next)>(dlsym(RTLD_NEXT, "snd_card_next"));
    if (rumore::alsa::offered == nullptr) return real(card);
    *card = -1;
    return 0;
}

int snd_ctl_open(snd_ctl_t** ctl, const char* name, int mode) {
    static const auto real = reinterpret_cast<decltype(&snd_ctl_open)>(dlsym(RTLD_NEXT, "snd_ctl_open"));
    if (rumore::alsa::offered == nullptr) return real(ctl, name, mode);
    return std::string_view(name) == "default" ? rumore::alsa::open_empty_control(ctl) : -ENOENT;
}

int snd_pcm_open(snd_pcm_t** pcm, const char* name, snd_pcm_stream_t stream, int mode) {
    static const auto real = reinterpret_cast<decltype(&snd_pcm_open)>(dlsym(RTLD_NEXT, "snd_pcm_open"));
    using rumore::alsa::offered;
    if (offered == nullptr) return real(pcm, name, stream, mode);
    // RtAudio probes with NONBLOCK, and closes what it has probed. The null device passes any probe.
    if ((mode & SND_PCM_NONBLOCK) != 0) return real(pcm, "null", stream, mode);
    *pcm = offered->release();
    return *pcm != nullptr ? 0 : -EBUSY;
}
