// RtAudio 5.2 and 6. The first throws and counts devices from 0; the second returns codes and has ids.
#include <RtAudio.h>

#include <algorithm>

#include "io/audio/stream.h"
#include "support/error.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {
namespace {

std::unique_ptr<RtAudio> connect(const std::string& system) {
    const RtAudio::Api api = RtAudio::getCompiledApiByName(system);
    if (api == RtAudio::UNSPECIFIED) throw Error("this RtAudio was built without it");
#ifdef RTAUDIO_VERSION_MAJOR
    // This may be called on the audio thread, so it must do nothing. Stalls and runaways show in the frame count.
    auto audio = std::make_unique<RtAudio>(api, [](RtAudioErrorType, const std::string&) {});
#else
    auto audio = std::make_unique<RtAudio>(api);
#endif
    audio->showWarnings(false);
    return audio;
}

template <class Call>
void checked([[maybe_unused]] RtAudio& audio, const Call& call) {
#ifdef RTAUDIO_VERSION_MAJOR
    if (call() != RTAUDIO_NO_ERROR) throw Error("{}", audio.getErrorText());
#else
    try {
        call();
    } catch (const RtAudioError& error) {
        throw Error("{}", error.what());
    }
#endif
}

std::vector<AudioDevice> devices_of(RtAudio& audio) {
#ifdef RTAUDIO_VERSION_MAJOR
    const std::vector<unsigned> ids = audio.getDeviceIds();
#else
    std::vector<unsigned> ids(audio.getDeviceCount());
    for (unsigned id = 0; id < ids.size(); ++id) ids[id] = id;
#endif
    std::vector<AudioDevice> devices;
    for (const unsigned id : ids) {
        const RtAudio::DeviceInfo info = audio.getDeviceInfo(id);
        devices.push_back({info.name, info.outputChannels, info.inputChannels, info.preferredSampleRate,
                           info.isDefaultOutput, info.isDefaultInput, id});
    }
    return devices;
}

/// The devices that will do, the default first.
std::vector<AudioDevice> candidates(std::vector<AudioDevice> devices, const std::string& wanted, bool input) {
    std::erase_if(devices, [&](const AudioDevice& device) {
        const bool named = wanted == "default" || lower_case(device.name).find(lower_case(wanted)) != std::string::npos;
        return !named || (input ? device.inputs < 1 : device.outputs < 2);
    });
    std::ranges::stable_partition(devices, input ? &AudioDevice::default_input : &AudioDevice::default_output);
    return devices;
}

class DeviceStream final : public Stream {
public:
    DeviceStream(std::unique_ptr<RtAudio> audio, const std::string& system_name, const AudioDevice& output,
                 const AudioDevice* input, const StreamWish& wish)
        : audio_(std::move(audio)) {
        system = system_name;
        device = output.name;
        RtAudio::StreamParameters outputs;
        outputs.deviceId = output.id;
        outputs.nChannels = 2;
        RtAudio::StreamParameters inputs;
        inputs.deviceId = input == nullptr ? 0 : input->id;
        inputs.nChannels = 1;
        RtAudio::StreamOptions options;
        options.streamName = "rumore";
        // Pulse's own default is a fifth of a second, and it cannot keep up with less than 4 × 256.
        options.numberOfBuffers = system == "pulse" ? 4 : 3;
        auto frames = static_cast<unsigned>(system == "pulse" ? std::max<std::size_t>(wish.buffer, 256) : wish.buffer);
        const unsigned asked_rate = system == "jack" ? output.rate : static_cast<unsigned>(wish.rate);
        checked(*audio_, [&] {
            return audio_->openStream(&outputs, input == nullptr ? nullptr : &inputs, RTAUDIO_FLOAT32, asked_rate,
                                      &frames, callback, this, &options);
        });
        rate = static_cast<int>(audio_->getStreamSampleRate());
        buffer = frames;
        if (rate < 8000 || rate > 192000) throw Error("its rate of {} Hz is outside 8000 to 192000", rate);
        // JACK reports its own xruns, and Pulse asks in bursts.
        tolerance_ = static_cast<double>(options.numberOfBuffers * frames) / rate + (system == "alsa" ? 0 : 0.03);
    }

    /// stopStream can hang once a server has gone wrong; closeStream does not.
    ~DeviceStream() override {
        if (audio_->isStreamOpen()) audio_->closeStream();
    }

    DeviceStream(const DeviceStream&) = delete;
    DeviceStream& operator=(const DeviceStream&) = delete;

    void start(Playback& playback) override {
        playback.prepare(buffer, tolerance_);
        playback_ = &playback;
        checked(*audio_, [&] { return audio_->startStream(); });
    }

private:
    static int callback(void* output, void* input, unsigned frames, double /*time*/, RtAudioStreamStatus status,
                        void* self) {
        static_cast<DeviceStream*>(self)->playback_.load()->run(static_cast<const float*>(input),
                                                                static_cast<float*>(output), frames, status != 0);
        return 0;
    }

    std::unique_ptr<RtAudio> audio_;
    std::atomic<Playback*> playback_ = nullptr;
    double tolerance_ = 0;
};

std::string why_none(const std::vector<AudioDevice>& devices, const std::string& system, const std::string& wanted) {
    if (devices.empty()) return system == "alsa" ? "no sound card is free" : "no server is running";
    std::string names;
    for (const AudioDevice& device : devices) {
        if (!device.name.empty())
            names += (names.empty() ? "" : ", ") + in_quotes(device.name) +
                     (device.outputs < 2 ? " (busy, or no stereo output)" : "");
    }
    return fmt::format("{} is missing or busy; there is {}", wanted.empty() ? "every device" : in_quotes(wanted),
                       names.empty() ? "no other" : names);
}

}  // namespace

std::unique_ptr<Stream> open_device(const std::string& system, const StreamWish& wish) {
    std::unique_ptr<RtAudio> audio = connect(system);
    const std::vector<AudioDevice> devices = devices_of(*audio);
    const std::vector<AudioDevice> inputs =
        wish.input.empty() ? std::vector<AudioDevice>() : candidates(devices, wish.input, true);
    std::string problem = why_none(devices, system, wish.device);
    for (const AudioDevice& output : candidates(devices, wish.device, false)) {
        for (const bool duplex : {true, false}) {
            if (duplex && inputs.empty()) continue;
            // RtAudio 6's ids belong to the object that listed them.
            if (!audio) devices_of(*(audio = connect(system)));
            try {
                auto stream = std::make_unique<DeviceStream>(std::exchange(audio, nullptr), system, output,
                                                             duplex ? inputs.data() : nullptr, wish);
                if (!duplex && !wish.input.empty())
                    log::warn("the input {} is missing or busy, so Delia hears silence", in_quotes(wish.input));
                return stream;
            } catch (const Error& error) {
                problem = fmt::format("cannot open {}: {}", in_quotes(output.name), error.what());
            }
        }
    }
    throw Error("{}", problem);
}

std::vector<AudioDevice> list_devices(const std::string& system) {
    if (RtAudio::getCompiledApiByName(system) == RtAudio::UNSPECIFIED) return {};
    return devices_of(*connect(system));
}

}  // namespace rumore
