#include "store/config.h"

#include <cstdlib>

#include "core/patch/json.h"
#include "store/embedded.h"
#include "store/library.h"
#include "support/network.h"
#include "support/text.h"

namespace rumore {
namespace {

constexpr std::array kOptions{
    Option{"patch", &Config::patch, "NAME_OR_FILE", "The patch for part 1"},
    Option{"audio", &Config::audio, "auto|jack|alsa|pulse|null", "The sound system"},
    Option{"device", &Config::device, "NAME", "The output device, by a part of its name or any ALSA name"},
    Option{"input", &Config::input, "NAME", "Delia's input device, by a part of its name, or 'default'"},
    Option{"rate", &Config::rate, "HZ", "Frames a second", 8000, 192000},
    Option{"buffer", &Config::buffer, "FRAMES", "Frames in a buffer", 1, 16384},
    Option{"outputs", &Config::outputs, "PAIRS", "Stereo outputs, which parts choose with /setup/output", 1, 8},
    Option{"voices", &Config::voices, "COUNT", "Voices, shared by all parts", 1, 1024},
    Option{"seed", &Config::seed, "NUMBER", "Where all randomness comes from", 0, UINT32_MAX},
    Option{"sound_memory", &Config::sound_memory, "MIB", "The memory for all sounds from files", 1, 65536},
    Option{"midi", &Config::midi, "auto|alsa|jack|none", "The MIDI system"},
    Option{"listen", &Config::listen, "ADDRESS", "The IP address to listen on, in place of loopback"},
    Option{"lan", &Config::lan, "", "Listen everywhere, and admit private and link-local addresses"},
    Option{"password", &Config::password, "", "What other machines must log in with; if empty, they need not"},
    Option{"osc_port", &Config::osc_port, "PORT", "For OSC over UDP and TCP; 0 picks a free one", 0, 65535},
    Option{"surface_port", &Config::surface_port, "PORT",
           "Where control surfaces listen; 0 is the port that they send from", 0, 65535},
    Option{"http_port", &Config::http_port, "PORT", "For the panel and OSCQuery; 0 turns them off", 0, 65535},
    Option{"data_dir", &Config::data_dir, "DIR",
           "The folder of patches, scenes, sounds, tunings, recordings and state"},
    Option{"record", &Config::record, "FILE.wav", "Record the output from the start"},
    Option{"play", &Config::play, "SCORE", "Play a MIDI file or a text score"},
    Option{"demo", &Config::demo, "", "Play a short piece that shows the five sources"},
    Option{"gm", &Config::gm, "", "Play as a General MIDI module, with a part for each channel"},
    Option{"log_level", &Config::log_level, "trace|debug|info|warn|warning|error|off", "How much to log"},
    Option{"allow", &Config::allow, "", "Who may send OSC, as addresses or networks such as 192.168.1.0/24"},
    Option{"midi_inputs", &Config::midi_inputs, "",
           "The MIDI inputs to attach, by parts of their names; if empty, all hardware"},
    Option{"midi_feedback", &Config::midi_feedback, "",
           "The MIDI outputs that are sent the values of learned controls, by parts of their names"},
};

/// No message may show the value.
std::string read_password(const Json& value) {
    if (!value.is_string() && !value.is_number_unsigned()) throw Error("expected text in quotes");
    std::string password = to_text(value);
    if (password.size() > Config::kLongestPassword || printable(password, SIZE_MAX) != password)
        throw Error("it may have up to {} bytes, and no control characters", Config::kLongestPassword);
    return password;
}

struct Assignment {
    const Option& option;
    Config& config;
    const Json& value;

    void operator()(std::int64_t Config::* member) const { config.*member = to_integer(value, option.min, option.max); }
    void operator()(bool Config::* member) const { config.*member = to_bool(value); }

    void operator()(std::vector<std::string> Config::* member) const {
        config.*member = to_texts(value);
        if (member != &Config::allow) return;
        for (const std::string& network : config.allow) Network::parse(network);
    }

    void operator()(std::string Config::* member) const {
        if (member == &Config::password) {
            config.password = read_password(value);
            return;
        }
        std::string text = to_text(value);
        if (const auto choices = option.choices(); !choices.empty()) {
            text = lower_case(trim(text));
            if (std::ranges::find(choices, text) == choices.end())
                throw Error("{} is not allowed (allowed: {}){}", in_quotes(text), listed(choices),
                            suggest(text, choices));
        }
        if (member == &Config::listen && lower_case(text) == "localhost") text.clear();
        if (member == &Config::listen && !text.empty()) parse_ip(text);
        if (text.starts_with("~/")) text = environment("HOME") + text.substr(1);
        config.*member = text;
    }
};

std::vector<Program> read_programs(const Json& list) {
    std::vector<Program> programs;
    for (const Json& item : to_list(list)) {
        Json entry = to_object(item);
        const Json bank = take(entry, "bank");
        const Json number = take(entry, "program");
        const Json patch = take(entry, "patch");
        const Json scene = take(entry, "scene");
        refuse_others(entry, std::array<std::string_view, 4>{"bank", "program", "patch", "scene"});
        if (patch.is_null() == scene.is_null()) throw Error("each entry needs either a patch or a scene");
        const auto name = [](const FileKind& kind, const Json& text) {
            return text.is_null() ? "" : within(kind.noun, [&] { return Library::plain_name(kind, to_text(text)); });
        };
        const Program program{
            static_cast<int>(within("bank", [&] { return bank.is_null() ? 0 : to_integer(bank, 0, 16383); })),
            static_cast<int>(within("program", [&] { return to_integer(number, 0, 127); })), name(kPatches, patch),
            name(kScenes, scene)};
        if (std::ranges::any_of(programs, [&](const Program& other) {
                return other.bank == program.bank && other.program == program.program;
            })) {
            throw Error("bank {} program {} is given twice", program.bank, program.program);
        }
        programs.push_back(program);
    }
    return programs;
}

}  // namespace

std::vector<Program> Config::factory_programs() {
    std::vector<Program> programs;
    for (std::string_view table = embedded_file("config/programs.txt").value_or(""); !table.empty();) {
        const std::vector<std::string_view> words = split(take_line(table), ' ');
        const auto number = parse_number(words[0]);
        if (!number) continue;
        const auto [bank, program] = std::div(static_cast<int>(*number), 128);
        programs.push_back({bank, program, std::string(words.back())});
    }
    return programs;
}

Path Config::data_folder() const { return data_dir.empty() ? default_data_folder() : Path(data_dir); }

bool Config::flagged(std::string_view key) const { return std::ranges::count(flagged_keys, key) > 0; }

bool Option::has_flag() const {
    return key != "password" && !std::holds_alternative<std::vector<std::string> Config::*>(member);
}

std::vector<std::string_view> Option::choices() const {
    return argument.find('|') == std::string_view::npos ? std::vector<std::string_view>() : split(argument, '|');
}

void Option::set(Config& config, const std::string& text) const {
    std::visit(Assignment{*this, config, Json(text)}, member);
    config.flagged_keys.push_back(key);
}

std::span<const Option> options() { return kOptions; }

void read_config(std::string_view bytes, Config& config) {
    Json document = parse_json(bytes);
    open_document(document);
    std::vector<std::string_view> known{"format", "programs"};
    for (const Option& option : kOptions) {
        known.push_back(option.key);
        std::string key(option.key);
        if (!document.contains(key)) std::ranges::replace(key, '_', '-');
        const Json value = take(document, key);
        if (!value.is_null()) within(key, [&] { std::visit(Assignment{option, config, value}, option.member); });
    }
    if (const Json programs = take(document, "programs"); !programs.is_null())
        config.programs = within("programs", [&] { return read_programs(programs); });
    refuse_others(document, known);
}

Config load_config(const Path& file) {
    std::vector<Path> files{file};
    if (file.empty()) {
        const Path xdg = environment("XDG_CONFIG_HOME");
        files = {"/etc/rumore/rumore.json",
                 (xdg.is_absolute() ? xdg : Path(environment("HOME")) / ".config") / "rumore/rumore.json"};
        std::erase_if(files, [](const Path& path) { return file_stamp(path) == 0; });
    }
    Config config;
    for (const Path& path : files) {
        const std::string bytes = read_file(path);
        within(path.string(), [&] { read_config(bytes, config); });
    }
    return config;
}

}  // namespace rumore
