// The daemon's settings. Each is declared once, for its flag, its key in the config file and the schema.
#pragma once

#include <span>
#include <variant>
#include <vector>

#include "support/files.h"

namespace rumore {

struct Program {
    int bank = 0;
    int program = 0;
    std::string patch;
    std::string scene = {};  ///< In place of a patch.
};

struct Config {
    static constexpr std::size_t kLongestPassword = 256;

    std::string patch;
    std::string audio = "auto";
    std::string device;
    std::string input;
    std::int64_t rate = 48000;
    std::int64_t buffer = 128;
    std::int64_t outputs = 1;
    std::int64_t voices = 64;
    std::int64_t seed = 1;
    std::int64_t sound_memory = 256;
    std::string midi = "auto";
    std::string listen;
    bool lan = false;
    std::string password;
    std::int64_t osc_port = 9030;
    std::int64_t surface_port = 9000;
    std::int64_t http_port = 9031;
    std::string data_dir;
    std::string record;
    std::string play;
    bool demo = false;
    bool gm = false;
    bool never_gm = false;  ///< Not even for a song that asks for it. Only the flags set this.
    std::string log_level = "info";
    std::vector<std::string> allow;
    std::vector<std::string> midi_inputs;
    std::vector<std::string> midi_feedback;
    std::vector<Program> programs = factory_programs();
    std::vector<std::string_view> flagged_keys;  ///< Those that the command line has set.

    static std::vector<Program> factory_programs();
    [[nodiscard]] Path data_folder() const;
    [[nodiscard]] bool flagged(std::string_view key) const;
};

struct Option {
    std::string_view key;  ///< The flag has "-" for "_".
    std::variant<std::string Config::*, std::int64_t Config::*, bool Config::*, std::vector<std::string> Config::*>
        member;
    std::string_view argument;  ///< Its name in the help, or the choices with "|" between them.
    std::string_view description;
    std::int64_t min = 0;
    std::int64_t max = 0;

    /// Lists have none, nor has the password: every user of a machine can read a command line.
    [[nodiscard]] bool has_flag() const;
    [[nodiscard]] std::vector<std::string_view> choices() const;
    /// From a flag. Throws an Error that says what is allowed.
    void set(Config& config, const std::string& text) const;
};

std::span<const Option> options();

/// Changes what the file names. Throws an Error that gives the key.
void read_config(std::string_view bytes, Config& config);

/// The system's config, then the user's over it; or only `file`, if that is not empty.
Config load_config(const Path& file);

}  // namespace rumore
