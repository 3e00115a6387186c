#include "session/patch_watcher.h"

#include "core/patch/patch_file.h"
#include "support/error.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {

void PatchWatcher::watch(int part, Source source) { watches_[part] = {std::move(source), 0, ++serial_}; }

void PatchWatcher::watch_scene() {
    for (int part = 0; part < kParts; ++part) watch(part, {rack_.scene().parts[part].patch_name, {}, {}});
}

void PatchWatcher::poll() {
    if (polling_) return;
    std::vector<std::pair<int, Watch>> wanted;
    for (int part = 0; part < kParts; ++part) {
        if (rack_.scene().parts[part][Setup::Enabled] != 0 && !watches_[part].source.name.empty())
            wanted.emplace_back(part, watches_[part]);
    }
    polling_ = true;
    host_.work([this, wanted]() -> Host::Finish {
        auto seen = wanted;
        for (auto& entry : seen) look(entry.second);
        return [this, wanted, seen] {
            polling_ = false;
            for (std::size_t index = 0; index < seen.size(); ++index) {
                // A load or a save in the meantime makes what was seen stale.
                const auto& [part, before] = wanted[index];
                if (watches_[part].serial == before.serial && watches_[part].source == before.source)
                    compare(part, seen[index].second);
            }
        };
    });
}

void PatchWatcher::look(Watch& watch) const {
    Source& source = watch.source;
    try {
        const Path file = source.file.empty() ? library_.path_of(kPatches, source.name) : source.file;
        const std::uint64_t stamp = file_stamp(file);
        // An editor may remove or empty the file on its way to saving it.
        if (stamp != 0 && std::exchange(watch.stamp, stamp) != stamp) {
            if (std::string bytes = read_file(file); !bytes.empty()) source.bytes = std::move(bytes);
        }
    } catch (const Error& error) {
        log::debug("{}", error.what());
    }
    if (!source.bytes) source.bytes = "";
}

void PatchWatcher::compare(int part, const Watch& seen) {
    Watch& watch = watches_[part];
    const bool edited = watch.source.bytes && watch.source.bytes != seen.source.bytes;
    watch = seen;
    if (!edited) return;
    const std::string where = seen.source.file.empty() ? seen.source.name + ".json" : seen.source.file.string();
    try {
        rack_.edit(part, parse_patch(seen.source.bytes.value_or("")), host_.frame_at(host_.soonest()));
        log::info("part {} follows the edit of {}", part + 1, where);
    } catch (const Error& error) {
        const std::string reason = fmt::format("{}: {}", where, error.what());
        log::warn("the sound stays as it was: {}", reason);
        rack_.feedback().broadcast({"/error", {part_prefix(part) + "/patch/load", printable(reason, 1000)}});
    }
}

}  // namespace rumore
