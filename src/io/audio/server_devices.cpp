#include "io/audio/server_devices.h"

#include <algorithm>

#include "io/audio/library_quirks.h"
#include "support/error.h"
#include "support/text.h"

namespace rumore {
namespace {

/// Pulse's own default queue is a fifth of a second, and it cannot keep up with less than 4 × 256.
constexpr std::size_t kLeastPulseBuffer = 256;
constexpr unsigned kPulsePeriods = 4;
/// Pulse asks in bursts.
constexpr double kServerJitter = 0.03;

RtStream::Settings pulse_settings(const StreamWish& wish) {
    return {.rate = wish.rate, .buffer = std::max(wish.buffer, kLeastPulseBuffer), .periods = kPulsePeriods};
}

OpenDevice open_with(std::unique_ptr<RtStream> stream, const std::string& name, const RtStream::Settings& settings) {
    OpenDevice device{.underflow = std::make_unique<std::atomic<bool>>(),
                      .stream = std::move(stream),
                      .name = name,
                      .jitter = kServerJitter};
    struct Watch {
        explicit Watch(std::atomic<bool>& flag) { pulse_underflow_flag = &flag; }
        ~Watch() { pulse_underflow_flag = nullptr; }
    } const watch(*device.underflow);
    within("cannot open " + in_quotes(name), [&] { device.stream->open(settings); });
    device.queue = settings.periods * device.stream->buffer();
    return device;
}

}  // namespace

std::vector<AudioDevice> matching_devices(std::vector<AudioDevice> devices, const std::string& wanted, bool input) {
    std::erase_if(devices, [&](const AudioDevice& device) {
        const bool named = wanted == "default" || lower_case(device.name).find(lower_case(wanted)) != std::string::npos;
        return !named || (input ? device.inputs < 1 : device.outputs < 2);
    });
    std::ranges::stable_partition(devices, input ? &AudioDevice::default_input : &AudioDevice::default_output);
    std::ranges::stable_partition(devices, [&](const AudioDevice& device) { return device.name == wanted; });
    return devices;
}

std::string why_no_device(const std::vector<AudioDevice>& devices, const std::string& wanted) {
    std::string names;
    for (const AudioDevice& device : devices) {
        if (!device.name.empty())
            names += (names.empty() ? "" : ", ") + in_quotes(device.name) +
                     (device.outputs < 2 ? " (busy, or no stereo output)" : "");
    }
    return fmt::format("{} is missing or busy; there is {}", wanted.empty() ? "every device" : in_quotes(wanted),
                       names.empty() ? "no other" : names);
}

OpenDevice open_pulse_output(const StreamWish& wish) {
    auto stream = std::make_unique<RtStream>("pulse");
    const std::vector<AudioDevice> devices = stream->devices();
    std::string problem = devices.empty() ? "no server is running" : why_no_device(devices, wish.device);
    for (const AudioDevice& output : matching_devices(devices, wish.device, false)) {
        // RtAudio 6's ids belong to the object that listed them.
        if (!stream) (stream = std::make_unique<RtStream>("pulse"))->devices();
        RtStream::Settings settings = pulse_settings(wish);
        settings.output = output.id;
        try {
            OpenDevice device = open_with(std::exchange(stream, nullptr), output.name, settings);
            if (settings.buffer != wish.buffer)
                device.warnings.push_back(fmt::format("the buffer is {} frames, not {}: Pulse cannot keep up with less",
                                                      settings.buffer, wish.buffer));
            if (wish.pairs > 1)
                device.warnings.push_back(
                    fmt::format("there is 1 stereo output, not {}: use ALSA or JACK for more", wish.pairs));
            return device;
        } catch (const Error& error) {
            problem = error.what();
        }
    }
    throw Error("{}", problem);
}

OpenDevice open_pulse_input(const StreamWish& wish) {
    auto stream = std::make_unique<RtStream>("pulse");
    const std::vector<AudioDevice> inputs = matching_devices(stream->devices(), wish.input, true);
    if (inputs.empty()) throw Error("the input {} is missing or busy", in_quotes(wish.input));
    RtStream::Settings settings = pulse_settings(wish);
    settings.input = inputs.front().id;
    return open_with(std::move(stream), inputs.front().name, settings);
}

}  // namespace rumore
