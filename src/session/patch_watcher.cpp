#include "session/patch_watcher.h"

#include <algorithm>

#include "core/patch/patch_file.h"
#include "support/error_context.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {
namespace {

std::string origin_of(const PatchWatcher::Source& source) {
    return source.file.empty() ? source.name + ".json" : source.file.string();
}

bool same_source(const PatchWatcher::Source& one, const PatchWatcher::Source& other) {
    return one.name == other.name && one.file == other.file && one.baseline == other.baseline;
}

std::shared_ptr<const Patch> patch_in(const PatchWatcher::SharedVersion& version) { return {version, &version->patch}; }

}  // namespace

PatchWatcher::SharedVersion PatchWatcher::parse(const std::string& origin, std::string bytes, const Library& library) {
    Patch patch = in_context(origin, [&] { return parse_patch(bytes, library.patch_finder()); });
    return std::make_shared<const Version>(Version{std::move(bytes), std::move(patch)});
}

PatchWatcher::Baselines PatchWatcher::read_baselines(const Library& library, const Scene& scene,
                                                     const Baselines& known) {
    Baselines baselines;
    for (const PartScene& part : scene.parts) {
        const std::string& name = part.patch_name;
        if (name.empty() || baselines.contains(name)) continue;
        Baseline& baseline = baselines[name];
        try {
            baseline.stamp = file_stamp(library.path_of(kPatches, name));
            if (const auto old = known.find(name); old != known.end() && old->second.stamp == baseline.stamp) {
                baseline = old->second;
            } else if (auto document = read_source(library, {name, {}, {}})) {
                baseline.version = parse(document->origin, std::move(document->bytes), library);
            }
        } catch (const Error& error) {
            log::debug("{}", error.what());
        }
    }
    return baselines;
}

std::optional<Document> PatchWatcher::read_source(const Library& library, const Source& source) {
    if (!source.file.empty()) {
        if (file_stamp(source.file) == 0) return std::nullopt;
        return Document{source.file, read_file(source.file, kPatches.largest)};
    }
    try {
        if (!library.own_file(kPatches, source.name) && !Library::factory_file(kPatches, source.name))
            return std::nullopt;
    } catch (const Error&) {
        return std::nullopt;  // the title of a patch that came as text need not be a file's name
    }
    return library.read(kPatches, source.name);
}

void PatchWatcher::watch(int part, Source source) {
    if (!source.loaded) source.loaded = std::make_shared<const Patch>(rack_.scene().parts[part].patch);
    Watch before = std::exchange(watches_[part], {std::move(source), ++serial_});
    if (!replaced_[part]) replaced_[part] = std::move(before.source);
}

void PatchWatcher::watch_scene(const Baselines& baselines) {
    for (int part = 0; part < kParts; ++part) {
        const std::string& name = rack_.scene().parts[part].patch_name;
        const auto found = baselines.find(name);
        watch(part, {name, {}, found == baselines.end() ? nullptr : found->second.version});
    }
}

void PatchWatcher::watch_restored_scene() {
    watch_scene(read_baselines(library_, rack_.scene()));
    for (Watch& watch : watches_) {
        if (watch.source.baseline) watch.source.loaded = patch_in(watch.source.baseline);
    }
}

void PatchWatcher::follow_saved(int part, const std::string& name, const SharedVersion& version) {
    watches_[part] = {{name, {}, version, patch_in(version)}, watches_[part].serial};
    ++new_versions_;
}

void PatchWatcher::follow_renamed(const std::string& from, const std::string& to, const SharedVersion& retitled) {
    for (int part = 0; part < kParts; ++part) {
        Source& source = watches_[part].source;
        if (!source.file.empty() || source.name != from) continue;
        source.name = to;
        rack_.rename(part, to);
        if (!retitled) continue;
        source.baseline = retitled;
        if (rack_.scene().parts[part].patch.name == title_for(from)) rack_.retitle(part, title_for(to));
        Patch loaded = *source.loaded;
        if (loaded.name == title_for(from)) loaded.name = title_for(to);
        source.loaded = std::make_shared<const Patch>(std::move(loaded));
    }
}

void PatchWatcher::ignore_save(const std::string& name, const Path& canonical_file, const SharedVersion& version) {
    for (Watch& watch : watches_) {
        const bool by_name = watch.source.file.empty() && watch.source.name == name;
        if (by_name || (!canonical_file.empty() && watch.canonical_file == canonical_file))
            watch.source.baseline = version;
    }
}

/// Parts that are off are polled too. Otherwise an old edit of the file would land on top of newer edits of the part.
void PatchWatcher::poll() {
    ever_polled_ = true;
    if (std::exchange(polling_, true)) return;
    host_.work([this, before = watches_]() -> Host::Finish {
        std::vector<Reading> readings;
        for (const Watch& watch : before) {
            // Most parts follow the same file, which is then read once.
            const auto* const first = std::ranges::find_if(before, [&](const Watch& other) {
                return same_source(other.source, watch.source) && other.stamp == watch.stamp;
            });
            readings.push_back(first == &watch ? read(watch) : readings[first - before.data()]);
            readings.back().watch.serial = watch.serial;
        }
        return [this, before, readings = std::move(readings)] {
            polling_ = false;
            for (int part = 0; part < kParts; ++part) {
                // A load or a save in the meantime makes the reading stale.
                const Watch& watch = watches_[part];
                if (watch.serial == before[part].serial && same_source(watch.source, before[part].source))
                    apply(part, readings[part]);
            }
            if (std::exchange(poll_again_, false)) poll();
        };
    });
}

void PatchWatcher::poll_soon() {
    poll_again_ = polling_;
    if (ever_polled_) poll();
}

PatchWatcher::Reading PatchWatcher::read(Watch watch) const {
    Source& source = watch.source;
    if (source.name.empty()) return {watch};
    // A part from a scene has no baseline yet. What its file holds now is no edit, even if it is broken.
    const bool finding_baseline = !watch.stamp && !source.baseline;
    const std::uint64_t last_stamp = watch.stamp.value_or(0);
    watch.stamp = last_stamp;
    std::string bytes;
    try {
        const Path file = source.file.empty() ? library_.path_of(kPatches, source.name) : source.file;
        watch.stamp = file_stamp(file);
        if (watch.stamp != last_stamp && watch.stamp != 0) {
            std::error_code ignored;
            watch.canonical_file = std::filesystem::canonical(file, ignored);
            bytes = read_file(file, kPatches.largest);
        } else if (finding_baseline && source.file.empty()) {
            // A file that later hides the factory patch is an edit of it.
            bytes = library_.read(kPatches, source.name).bytes;
        }
    } catch (const Error& error) {
        log::debug("{}", error.what());
    }
    // An editor may remove or empty the file on its way to saving it.
    if (bytes.empty() || (source.baseline && source.baseline->bytes == bytes)) return {watch};
    try {
        source.baseline = parse(origin_of(source), std::move(bytes), library_);
        return {watch};
    } catch (const Error& error) {
        return {watch, finding_baseline ? "" : error.what()};
    }
}

void PatchWatcher::apply(int part, const Reading& reading) {
    const Watch before = std::exchange(watches_[part], reading.watch);
    const Source& source = reading.watch.source;
    watches_[part].source.loaded = before.source.loaded;  // the reading may be shared with another part
    const bool on = rack_.scene().parts[part][Setup::Enabled] != 0;
    if (!reading.error.empty() && on) {
        log::warn("the sound stays as it was: {}", reading.error);
        rack_.feedback().broadcast({"/error", {part_prefix(part) + "/patch/load", printable(reading.error, 1000)}});
    }
    if (source.baseline == before.source.baseline) return;
    if (before.source.baseline) {
        watches_[part].source.loaded = patch_in(source.baseline);
        ++new_versions_;
        rack_.edit(part, before.source.baseline->patch, source.baseline->patch, host_.frame_at(host_.soonest()));
        if (on) log::info("part {} follows the edit of {}", part + 1, origin_of(source));
    } else if (before.stamp && on) {
        log::info("part {} follows {} from now on; /patch/load takes all of it", part + 1, origin_of(source));
    }
}

}  // namespace rumore
