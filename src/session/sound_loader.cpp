#include "session/sound_loader.h"

#include <cmath>

#include "core/engine/prepare_sound.h"
#include "core/patch/json.h"
#include "support/clock.h"
#include "support/log.h"

namespace rumore {
namespace {

std::uint64_t sound_stamp(const Library& library, const std::string& name) {
    try {
        const std::optional<SoundFile> file = find_sound(library, name);
        return file ? file->stamp : 0;
    } catch (const Error&) {
        return 0;  // the load has said why
    }
}

}  // namespace

void SoundLoader::attach(Synth* synth) {
    shelf_ = synth == nullptr ? nullptr : &synth->sender.sounds();
    if (shelf_ != nullptr) shelf_->loader = [this](const SoundKey& key) { supply(key); };
}

void SoundLoader::poll() {
    if (shelf_ == nullptr) return;
    const std::vector<SoundKey> keys = shelf_->keys();
    for (const auto& [key, entry] : entries_) {
        if (entry.loading && !std::ranges::binary_search(keys, key)) *entry.loading = true;
    }
    std::erase_if(entries_, [&](const auto& entry) {
        return !entry.second.loading && !std::ranges::binary_search(keys, entry.first);
    });
    if (keys.empty() || host_.now() < next_poll_) return;
    next_poll_ = HUGE_VAL;
    host_.work([this, keys]() -> Host::Finish {
        const double began = cpu_seconds();
        std::vector<std::uint64_t> stamps;
        stamps.reserve(keys.size());
        for (const SoundKey& key : keys) stamps.push_back(sound_stamp(library_, key.name));
        return [this, keys, stamps, spent = cpu_seconds() - began] {
            // Many missing names in a large folder are slow to look for, and must not keep a core busy.
            constexpr double kShareOfACore = 0.01;
            next_poll_ = host_.now() + spent / kShareOfACore;
            for (std::size_t index = 0; index < keys.size(); ++index) compare(keys[index], stamps[index]);
        };
    });
}

void SoundLoader::stop() {
    for (const auto& [key, entry] : entries_) {
        if (entry.loading) *entry.loading = true;
    }
}

std::string SoundLoader::status() const {
    Json sounds = Json::array();
    for (const SoundKey& key : shelf_ == nullptr ? std::vector<SoundKey>() : shelf_->keys()) {
        const auto found = entries_.find(key);
        if (found == entries_.end()) continue;
        const Entry& entry = found->second;
        const std::shared_ptr<const PreparedSound> prepared = entry.sound.lock();
        Json& sound = sounds.emplace_back(
            Json{{"name", key.name},
                 {"use", std::array{"grains", "pulsaret", "envelope"}[static_cast<std::size_t>(key.use)]},
                 {"state", entry.loading      ? "loading"
                           : prepared         ? "ready"
                           : entry.stamp == 0 ? "missing"
                                              : "refused"}});
        if (prepared) sound["what"] = describe_sound(*prepared->sound);
        if (!entry.problem.empty()) sound["problem"] = entry.problem;
    }
    return json_text({{"memory", cache_.used()}, {"budget", cache_.budget()}, {"sounds", sounds}});
}

/// A new engine takes what the old one still holds.
void SoundLoader::supply(const SoundKey& key) {
    Entry& entry = entries_[key];
    if (auto sound = entry.sound.lock()) return shelf_->put(key, std::move(sound));
    if (!entry.loading) start(key, Host::Pace::Quick);
}

void SoundLoader::start(const SoundKey& key, Host::Pace pace) {
    Entry& entry = entries_[key];
    entry.loading = std::make_shared<std::atomic<bool>>(false);
    host_.decode(pace, [this, key, pace, credit = bytes_of(key, entry), cancelled = entry.loading]() -> Host::Finish {
        return [this, key, outcome = read(key, pace, credit, *cancelled)] { finish(key, outcome); };
    });
}

/// This runs on a worker. One file always ends up with the same worker, so it is decoded only once.
SoundLoader::Outcome SoundLoader::read(const SoundKey& key, Host::Pace pace, std::size_t credit,
                                       const std::atomic<bool>& cancelled) {
    Outcome outcome;
    std::string where;
    try {
        const SoundFile file = require_sound(library_, key.name);
        outcome.stamp = file.stamp;
        where = file.origin + ": ";
        SoundDecoder decoder = file.open();
        decoder.cancelled = &cancelled;
        if (pace == Host::Pace::Quick && decoder.slow()) {
            // What can never fit need not wait its turn.
            outcome.slow = !decoder.length_known() || decoder.bytes_needed() <= cache_.budget();
            if (outcome.slow) return outcome;
        }
        SoundCache::Loaded loaded = cache_.load(file, decoder, key.use, credit);
        outcome.sound = std::move(loaded.prepared);
        for (const std::string& warning : loaded.warnings) outcome.warnings.push_back(where + warning);
    } catch (const OverBudget& error) {
        outcome.problem = where + error.what();
        outcome.needed = error.needed;
    } catch (const std::bad_alloc&) {
        outcome.problem = where + "the machine has no memory for it";
    } catch (const std::exception& error) {
        outcome.problem = where + error.what();
    }
    return outcome;
}

void SoundLoader::finish(const SoundKey& key, const Outcome& outcome) {
    Entry& entry = entries_[key];
    if (*std::exchange(entry.loading, nullptr) && !outcome.sound) {
        // It was given up because nothing named it, but something may name it again by now.
        if (shelf_ != nullptr && std::ranges::binary_search(shelf_->keys(), key)) start(key, Host::Pace::Quick);
        return;
    }
    if (outcome.slow) return start(key, Host::Pace::Slow);
    // An editor may remove or empty a file on its way to saving it, so what is playing stays until there is better.
    const std::shared_ptr<const PreparedSound> old = entry.sound.lock();
    const std::shared_ptr<const PreparedSound>& sound = outcome.sound ? outcome.sound : old;
    entry = {sound, outcome.stamp, outcome.stamp, outcome.needed, outcome.problem};
    if (shelf_ != nullptr) shelf_->put(key, sound);

    for (const std::string& warning : outcome.warnings) log::warn("{}", warning);
    if (outcome.sound && old) log::info("the sound {} follows its new file", in_quotes(key.name));
    if (outcome.sound) return;
    const std::string text =
        fmt::format("{}: {}", old ? "a sound stays as it was" : "a source is silent", outcome.problem);
    log::warn("{}", text);
    rack_.feedback().broadcast({"/error", {"/sounds", printable(text, 1000)}});
}

/// A file that is still being written differs at every poll, and is left until it has settled.
void SoundLoader::compare(const SoundKey& key, std::uint64_t stamp) {
    const auto found = entries_.find(key);
    if (found == entries_.end() || found->second.loading) return;
    Entry& entry = found->second;
    if (std::exchange(entry.seen, stamp) != stamp) return;
    const bool fits_now = entry.needed > 0 && cache_.used() + entry.needed <= cache_.budget() + bytes_of(key, entry);
    if (stamp != entry.stamp || fits_now) start(key, Host::Pace::Quick);
}

std::size_t SoundLoader::bytes_of(const SoundKey& key, const Entry& entry) {
    const std::shared_ptr<const PreparedSound> prepared = entry.sound.lock();
    return prepared ? prepared->sound->bytes() + bytes_to_prepare(*prepared->sound, key.use) : 0;
}

}  // namespace rumore
