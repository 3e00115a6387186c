// Declares each subcommand's flags and arguments. Only main.cpp sees CLI11, which is slow to compile.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "store/config.h"

namespace rumore::cli {

/// Wrong usage: the exit status is 2.
struct UsageError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct Flag {
    std::string name;      ///< "--rate" or "-o,--output"; a positional one has no dashes.
    std::string argument;  ///< Empty for a switch. Ending in "..." it takes many.
    std::string description;
    bool required = false;

    /// "--output" for "-o,--output".
    [[nodiscard]] std::string key() const { return name.substr(name.rfind(',') + 1); }
};

class Arguments {
public:
    std::map<std::string, std::vector<std::string>> given;

    [[nodiscard]] bool has(const std::string& key) const { return given.contains(key); }
    [[nodiscard]] std::string text(const std::string& key) const { return has(key) ? given.at(key).back() : ""; }
    [[nodiscard]] std::vector<std::string> all(const std::string& key) const {
        return has(key) ? given.at(key) : std::vector<std::string>();
    }
    /// Throws a UsageError for anything but a number in the range.
    [[nodiscard]] double number(const std::string& key, double min, double max, double otherwise) const;

    /// Applies those that are the config's own flags.
    void apply_to(Config& config) const;
};

struct Subcommand {
    std::string name;
    std::string description;
    std::vector<Flag> flags;
    int (*run)(const Arguments&);
};

/// The flags for these keys of the config, after `others`. With no keys, all.
std::vector<Flag> with_options(std::vector<Flag> others, const std::vector<std::string_view>& keys);

inline Flag json_flag() { return {"--json", "", "Print JSON"}; }

inline Flag config_flag() { return {"--config", "FILE", "The config, in place of the user's and the system's"}; }

inline Flag no_gm_flag() { return {"--no-gm", "", "Never turn General MIDI on, even for a song that asks for it"}; }

std::vector<Subcommand> subcommands();

Subcommand run_command();
Subcommand render_command();
Subcommand send_command();
Subcommand status_command();
Subcommand watch_command();
Subcommand devices_command();
Subcommand patches_command();
Subcommand export_command();
Subcommand import_command();
Subcommand params_command();
Subcommand check_command();
Subcommand schema_command();
Subcommand layout_command();
Subcommand bench_command();
Subcommand doctor_command();
Subcommand completion_command();

}  // namespace rumore::cli
