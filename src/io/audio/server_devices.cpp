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
/// JACK reports its own xruns, and Pulse asks in bursts.
constexpr double kServerJitter = 0.03;

/// The devices that will do, the default first.
std::vector<AudioDevice> matching(std::vector<AudioDevice> devices, const std::string& wanted, bool input) {
    std::erase_if(devices, [&](const AudioDevice& device) {
        const bool named = wanted == "default" || lower_case(device.name).find(lower_case(wanted)) != std::string::npos;
        return !named || (input ? device.inputs < 1 : device.outputs < 2);
    });
    std::ranges::stable_partition(devices, input ? &AudioDevice::default_input : &AudioDevice::default_output);
    return devices;
}

std::string why_none(const std::vector<AudioDevice>& devices, const std::string& wanted) {
    if (devices.empty()) return "no server is running";
    std::string names;
    for (const AudioDevice& device : devices) {
        if (!device.name.empty())
            names += (names.empty() ? "" : ", ") + in_quotes(device.name) +
                     (device.outputs < 2 ? " (busy, or no stereo output)" : "");
    }
    return fmt::format("{} is missing or busy; there is {}", wanted.empty() ? "every device" : in_quotes(wanted),
                       names.empty() ? "no other" : names);
}

RtStream::Settings settings_for(const std::string& system, const AudioDevice& device, const StreamWish& wish) {
    if (system == "jack") return {.rate = static_cast<int>(device.rate), .buffer = wish.buffer};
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

OpenDevice open_server_output(const std::string& system, const StreamWish& wish) {
    auto stream = std::make_unique<RtStream>(system);
    const std::vector<AudioDevice> devices = stream->devices();
    const bool wants_duplex = system == "jack" && !wish.input.empty();
    const std::vector<AudioDevice> inputs = matching(devices, wish.input, true);
    std::string problem = why_none(devices, wish.device);
    for (const AudioDevice& output : matching(devices, wish.device, false)) {
        for (const bool duplex : {true, false}) {
            if (duplex && (!wants_duplex || inputs.empty())) continue;
            // RtAudio 6's ids belong to the object that listed them.
            if (!stream) (stream = std::make_unique<RtStream>(system))->devices();
            RtStream::Settings settings = settings_for(system, output, wish);
            settings.output = output.id;
            if (duplex) settings.input = inputs.front().id;
            try {
                OpenDevice device = open_with(std::exchange(stream, nullptr), output.name, settings);
                if (wants_duplex && !duplex)
                    device.warnings.push_back(
                        fmt::format("the input {} is missing or busy, so Delia hears silence", in_quotes(wish.input)));
                if (settings.buffer != wish.buffer)
                    device.warnings.push_back(
                        fmt::format("the buffer is {} frames, not {}: Pulse cannot keep up with less", settings.buffer,
                                    wish.buffer));
                if (wish.pairs > 1)
                    device.warnings.push_back(
                        fmt::format("there is 1 stereo output, not {}: use ALSA for more", wish.pairs));
                return device;
            } catch (const Error& error) {
                problem = error.what();
            }
        }
    }
    throw Error("{}", problem);
}

OpenDevice open_server_input(const std::string& system, const StreamWish& wish) {
    auto stream = std::make_unique<RtStream>(system);
    const std::vector<AudioDevice> inputs = matching(stream->devices(), wish.input, true);
    if (inputs.empty()) throw Error("the input {} is missing or busy", in_quotes(wish.input));
    RtStream::Settings settings = settings_for(system, inputs.front(), wish);
    settings.input = inputs.front().id;
    return open_with(std::move(stream), inputs.front().name, settings);
}

}  // namespace rumore
