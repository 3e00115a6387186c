// The addresses that list and choose the sound card and the MIDI inputs. Each runs on the devices' thread, in order.
#include <algorithm>

#include "session/device_control.h"
#include "session/dispatch.h"
#include "support/text.h"

namespace rumore {
namespace {

struct DeviceAnswer {
    std::vector<Command> replies = {};
    bool is_list = false;
    DeviceControl::Remarks remarks = {};
};

/// It holds no lane, so the client's notes and edits go on meanwhile. A render has no devices, and does nothing.
void ask_devices(const Request& request, std::function<DeviceAnswer(DeviceControl&)> work) {
    DeviceControl* const devices = request.session.host.devices();
    if (devices == nullptr) return;
    if (devices->swamped()) throw Error("earlier requests are still waiting for the devices");
    auto job = [devices, work = std::move(work), &session = request.session, &client = request.client,
                address = request.command.address]() -> std::function<void(std::uint64_t)> {
        return [&session, &client, address, answer = work(*devices)](std::uint64_t) {
            for (const std::string& remark : answer.remarks) client.hint(address, remark);
            if (answer.is_list) return reply_list(session, client, address, answer.replies);
            for (const Command& reply : answer.replies) client.reply(reply);
        };
    };
    request.controller.start_job(request, Controller::Worker::Devices, {}, std::move(job));
}

void list_audio_devices(const Request& request) {
    ask_devices(request, [](DeviceControl& devices) {
        DeviceAnswer answer{.is_list = true};
        for (const ListedOutput& each : devices.list_outputs()) {
            answer.replies.push_back(
                {"/audio/devices", {each.name, each.system, each.channels, each.current ? 1 : 0, each.problem}});
        }
        return answer;
    });
}

void audio_device(const Request& request) {
    if (request.count() == 0) {
        return ask_devices(request, [](DeviceControl& devices) {
            const DeviceControl::Output output = devices.output();
            return DeviceAnswer{.replies = {{"/audio/device", {output.name, output.system}}}};
        });
    }
    const std::string name = request.text(0);
    if (name.size() > 200 || printable(name, SIZE_MAX) != name)
        throw Error("a device's name is up to 200 bytes of plain text");
    constexpr std::array<std::string_view, 5> kSystems{"auto", "jack", "pulse", "alsa", "null"};
    const std::string system = request.count() > 1 ? lower_case(request.text(1)) : "auto";
    if (std::ranges::find(kSystems, system) == kSystems.end())
        throw Error("{} is not a sound system (allowed: {}); a name with spaces needs quotes", in_quotes(system),
                    listed(kSystems));
    ask_devices(request, [name, system](DeviceControl& devices) {
        return DeviceAnswer{.remarks = devices.choose_output(name, system == "auto" ? "" : system)};
    });
}

void audio_buffer(const Request& request) {
    if (request.count() == 0) {
        return ask_devices(request, [](DeviceControl& devices) {
            return DeviceAnswer{.replies = {{"/audio/buffer", {devices.output().buffer}}}};
        });
    }
    // With less, the audio thread could leave no time for the message that would undo it.
    constexpr int kLeastFrames = 16;
    ask_devices(request, [frames = request.integer(0, kLeastFrames, 16384, "the buffer")](DeviceControl& devices) {
        return DeviceAnswer{.remarks = devices.choose_buffer(frames)};
    });
}

void list_midi_inputs(const Request& request) {
    ask_devices(request, [](DeviceControl& devices) {
        DeviceAnswer answer{.is_list = true};
        for (const ListedMidiInput& each : devices.list_midi_inputs())
            answer.replies.push_back({"/midi/inputs", {each.name, each.on ? 1 : 0, each.messages}});
        return answer;
    });
}

/// The input with this name, or the only one that has it as a part.
ListedMidiInput midi_input_named(const std::vector<ListedMidiInput>& inputs, const std::string& name) {
    if (const auto same = std::ranges::find(inputs, name, &ListedMidiInput::name); same != inputs.end()) return *same;
    std::vector<ListedMidiInput> found = inputs;
    std::erase_if(found, [part = lower_case(name)](const ListedMidiInput& input) {
        return lower_case(input.name).find(part) == std::string::npos;
    });
    if (found.size() == 1) return found.front();
    std::string names;
    for (const ListedMidiInput& input : found.empty() ? inputs : found)
        names += (names.empty() ? "" : ", ") + in_quotes(input.name);
    if (!found.empty()) throw Error("{} could be any of {}", in_quotes(name), names);
    throw Error("no MIDI input is called {}; there is {}", in_quotes(name), names.empty() ? "none" : names);
}

void midi_input(const Request& request) {
    const std::optional<bool> on =
        request.count() > 1 ? std::optional(number_of(request.command.arguments[1]) != 0) : std::nullopt;
    ask_devices(request, [name = request.text(0), on](DeviceControl& devices) {
        const ListedMidiInput input = midi_input_named(devices.list_midi_inputs(), name);
        if (!on) return DeviceAnswer{.replies = {{"/midi/input", {input.name, input.on ? 1 : 0}}}};
        if (!input.own) return DeviceAnswer{.remarks = devices.choose_midi_input(input.name, *on)};
        if (*on) return DeviceAnswer{};
        throw Error("{} is rumore's own port, which is always on; disconnect what plays it", in_quotes(input.name));
    });
}

constexpr std::array kDeviceActions{
    Action{"/audio/devices", "", list_audio_devices, Action::Order::Free, Action::Kind::Query},
    Action{"/audio/device", "[name [system]]", audio_device, Action::Order::Free},
    Action{"/audio/buffer", "[frames]", audio_buffer, Action::Order::Free},
    Action{"/midi/inputs", "", list_midi_inputs, Action::Order::Free, Action::Kind::Query},
    Action{"/midi/input", "name [on]", midi_input, Action::Order::Free},
};

}  // namespace

std::span<const Action> device_actions() { return kDeviceActions; }

}  // namespace rumore
