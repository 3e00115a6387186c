#include "core/sounds/shelf.h"

#include <algorithm>
#include <utility>

namespace rumore {

std::shared_ptr<SoundSlot> SoundShelf::slot_for(std::size_t parameter, const std::string& name) {
    constexpr std::chrono::milliseconds kLongestWait{500};
    const SoundKey key{name, kSoundParameters[parameter].use};
    if (name.empty()) return empty_;
    if (name == kLiveInput && key.use == SoundUse::Grains) {
        if (input_) return input_;
        input_ = std::make_shared<SoundSlot>();
        input_->owned = std::make_shared<const PreparedSound>();
        input_->current = input_->owned.get();
        return input_;
    }
    const auto [entry, is_new] = entries_.try_emplace(key);
    std::shared_ptr<SoundSlot> slot = entry->second.slot;
    if (is_new && loader) {
        entry->second.awaited_until = Clock::now() + kLongestWait;
        loader(key);
    }
    return slot;
}

SoundSlots SoundShelf::slots_for(const SoundNames& names) {
    SoundSlots slots;
    for (std::size_t index = 0; index < slots.size(); ++index) slots[index] = slot_for(index, sound_name(names, index));
    return slots;
}

void SoundShelf::hold(const SoundSlots& slots, const std::shared_ptr<void>& token) {
    for (auto& [key, entry] : entries_) {
        if (entry.awaited_until && std::ranges::find(slots, entry.slot) != slots.end()) entry.tokens.push_back(token);
    }
}

void SoundShelf::put(const SoundKey& key, std::shared_ptr<const PreparedSound> sound) {
    const auto found = entries_.find(key);
    if (found == entries_.end()) return;
    Entry& entry = found->second;
    entry.slot->current = sound.get();
    // The count is read after the pointer is written, so every later buffer sees the new sound.
    if (auto old = std::exchange(entry.slot->owned, std::move(sound))) replaced_.push_back({std::move(old), buffers_});
    entry.awaited_until.reset();
    entry.tokens.clear();
}

std::vector<SoundKey> SoundShelf::keys() const {
    std::vector<SoundKey> keys;
    keys.reserve(entries_.size());
    for (const auto& [key, entry] : entries_) keys.push_back(key);
    return keys;
}

void SoundShelf::maintain() {
    std::erase_if(replaced_, [this](const Replaced& old) { return buffers_ > old.buffer; });
    std::erase_if(entries_, [](const auto& entry) { return entry.second.slot.use_count() == 1; });
    for (auto& [key, entry] : entries_) {
        if (!entry.awaited_until || Clock::now() < *entry.awaited_until) continue;
        entry.awaited_until.reset();
        entry.tokens.clear();
    }
}

}  // namespace rumore
