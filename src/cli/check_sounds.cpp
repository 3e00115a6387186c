#include "cli/check_sounds.h"

#include <set>

#include "support/log.h"

namespace rumore::cli {
namespace {

/// Keeps what it has loaded, so that the budget counts it all.
class SoundCheck {
public:
    explicit SoundCheck(const Config& config)
        : library_(config.data_folder()), cache_(static_cast<std::size_t>(config.sound_memory) * kMebibyte) {}

    const Sound& load(const SoundFile& file, SoundUse use) {
        SoundCache::Loaded loaded = within(file.origin, [&] {
            SoundDecoder decoder = file.open();
            return cache_.load(file, decoder, use);
        });
        for (const std::string& warning : loaded.warnings) log::warn("{}: {}", file.origin, warning);
        return *held_.emplace_back(std::move(loaded.prepared))->sound;
    }

    void load(const SoundParameter& parameter, const std::string& name) {
        if (name.empty() || (name == kLiveInput && parameter.use == SoundUse::Grains)) return;
        within(parameter.id, [&] { load(require_sound(library_, name), parameter.use); });
    }

    void load(const Patch& patch) {
        for (std::size_t index = 0; index < kSoundParameters.size(); ++index)
            load(kSoundParameters[index], sound_name(patch.sounds, index));
        for (std::size_t index = 0; index < patch.zones.size(); ++index)
            within(fmt::format("zone {}", index + 1), [&] { load(patch.zones[index].patch); });
    }

private:
    Library library_;
    SoundCache cache_;
    std::vector<std::shared_ptr<const PreparedSound>> held_;
};

}  // namespace

std::string check_sound_file(const Path& path, const Config& config) {
    const SoundFile file{
        .path = path, .origin = path.string(), .recording = path.parent_path().filename() == "recordings"};
    return describe_sound(SoundCheck(config).load(file, SoundUse::Grains));
}

void check_sounds(const Patch& patch, const Config& config) { SoundCheck(config).load(patch); }

void check_sounds(const Scene& scene, const Config& config) {
    SoundCheck check(config);
    for (int part = 0; part < kParts; ++part) {
        if (scene.parts[part][Setup::Enabled] != 0)
            within(fmt::format("part {}", part + 1), [&] { check.load(scene.parts[part].patch); });
    }
}

void check_sounds(const Score& score, const Config& config) {
    std::set<std::pair<std::size_t, std::string>> seen;
    for (const Score::Entry& entry : score.entries) {
        if (!entry.text) continue;
        const Command command = score.command(entry);
        const auto* name = command.arguments.empty() ? nullptr : std::get_if<std::string>(command.arguments.data());
        for (std::size_t index = 0; index < kSoundParameters.size() && name != nullptr; ++index) {
            if (command.address.ends_with(kSoundParameters[index].id) && seen.emplace(index, *name).second)
                within(score.place(entry), [&] { SoundCheck(config).load(kSoundParameters[index], *name); });
        }
    }
}

}  // namespace rumore::cli
