#include "store/device_choice.h"

#include "core/patch/json.h"
#include "support/log.h"

namespace rumore {
namespace {

Path device_file(const Config& config) { return config.data_folder() / "devices.json"; }

std::string configured_device(const Config& config) {
    return config.flagged("audio") || config.flagged("device") ? "" : config.audio + ' ' + config.device;
}

std::string configured_buffer(const Config& config) {
    return config.flagged("buffer") ? "" : std::to_string(config.buffer);
}

bool was_edited(const std::string& then, const std::string& now) {
    return !then.empty() && !now.empty() && then != now;
}

}  // namespace

DeviceChoice DeviceChoice::load(const Config& config) {
    const Path path = device_file(config);
    if (file_stamp(path) == 0) return {};
    try {
        DeviceChoice choice = parse(read_file(path));
        if (choice.device_ && was_edited(choice.device_->replaces, configured_device(config))) choice.device_.reset();
        if (choice.buffer_ && was_edited(choice.buffer_->replaces, configured_buffer(config))) choice.buffer_.reset();
        return choice;
    } catch (const Error& error) {
        log::warn("using the config's devices, since {} cannot be read: {}", path.string(), error.what());
        return {};
    }
}

DeviceChoice DeviceChoice::parse(std::string_view bytes) {
    Json document = parse_json(bytes);
    open_document(document);
    DeviceChoice choice;
    if (Json device = to_object(take(document, "device")); !device.empty()) {
        Config checked;
        std::ranges::find(options(), "audio", &Option::key)->set(checked, to_text(take(device, "system")));
        choice.device_ = Device{checked.audio, to_text(take(device, "name")), to_text(take(device, "replaces"))};
    }
    if (Json buffer = to_object(take(document, "buffer")); !buffer.empty()) {
        choice.buffer_ =
            Buffer{static_cast<int>(to_integer(take(buffer, "frames"), 1, 16384)), to_text(take(buffer, "replaces"))};
    }
    const Json inputs = to_object(take(document, "midi_inputs"));
    for (const auto& input : inputs.items()) choice.midi_inputs[input.key()] = to_bool(input.value());
    return choice;
}

void DeviceChoice::save(const Config& config) const { save_file(device_file(config), text()); }

std::string DeviceChoice::text() const {
    Json document{{"format", 2}};
    if (device_)
        document["device"] = {{"system", device_->system}, {"name", device_->name}, {"replaces", device_->replaces}};
    if (buffer_) document["buffer"] = {{"frames", buffer_->frames}, {"replaces", buffer_->replaces}};
    for (const auto& [name, on] : midi_inputs) document["midi_inputs"][name] = on;
    return json_text(document, 2) + '\n';
}

OutputChoice DeviceChoice::output(const Config& config) const {
    OutputChoice output = OutputChoice::of(config);
    const bool other_system = device_ && config.audio != "auto" && config.audio != device_->system;
    if (device_ && !config.flagged("device") && !(config.flagged("audio") && other_system)) {
        output.system = device_->system;
        output.device = device_->name;
    }
    if (buffer_ && !config.flagged("buffer")) output.buffer = buffer_->frames;
    return output;
}

void DeviceChoice::choose_device(const Config& config, const std::string& system, const std::string& name) {
    device_ = Device{system, name, configured_device(config)};
}

void DeviceChoice::choose_buffer(const Config& config, int frames) {
    buffer_ = Buffer{frames, configured_buffer(config)};
}

}  // namespace rumore
