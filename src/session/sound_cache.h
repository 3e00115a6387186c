#pragma once

#include <mutex>

#include "core/sounds/shelf.h"
#include "store/sounds.h"
#include "support/error.h"

namespace rumore {

/// A sound that would fit if `needed` bytes were free.
struct OverBudget : Error {
    OverBudget(std::size_t bytes, const std::string& text) : Error("{}", text), needed(bytes) {}
    std::size_t needed;
};

/// Keeps each file in memory once, for as long as anything holds it, and keeps them all within a budget.
/// Any thread but the audio thread may use it, but only one at a time for one file.
class SoundCache {
public:
    explicit SoundCache(std::size_t budget) : budget_(budget) {}

    struct Loaded {
        std::shared_ptr<const PreparedSound> prepared;
        std::vector<std::string> warnings;  ///< Only from the load that decodes the file.
    };

    /// Throws an Error that names the cause. `credit` is memory that this sound will free by replacing another.
    Loaded load(const SoundFile& file, SoundDecoder& decoder, SoundUse use, std::size_t credit = 0);

    [[nodiscard]] std::size_t used() const { return *used_; }
    [[nodiscard]] std::size_t budget() const { return budget_; }

private:
    /// The bytes count against the budget for as long as the result lives.
    std::shared_ptr<void> reserve(std::size_t bytes, std::size_t held, std::size_t credit);

    std::size_t budget_;
    std::shared_ptr<std::atomic<std::size_t>> used_ = std::make_shared<std::atomic<std::size_t>>(0);
    std::mutex mutex_;
    std::map<std::uint64_t, std::weak_ptr<const Sound>> sounds_;  ///< By SoundFile::stamp.
    std::map<std::pair<std::uint64_t, SoundUse>, std::weak_ptr<const PreparedSound>> prepared_;
};

}  // namespace rumore
