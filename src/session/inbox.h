#pragma once

#include <bitset>
#include <functional>
#include <list>

#include "rumore/events.h"

namespace rumore {

/// Which earlier messages a message must wait for. Order is kept within a lane: one for each part, and three more.
struct Reach {
    static constexpr std::size_t kMaster = kParts;
    static constexpr std::size_t kDisk = kParts + 1;      ///< Held by saves and listings.
    static constexpr std::size_t kAnything = kParts + 2;  ///< Held by every message that waits and every job.
    using Lanes = std::bitset<kParts + 3>;
    static constexpr Lanes kEveryPart{(1U << kParts) - 1};
    static constexpr Lanes kScene{(1U << (kMaster + 1)) - 1};

    enum class Kind : std::uint8_t {
        Plays,  ///< A note or controller, which may overtake a message that only reads.
        Changes,
        Reads,
    };

    static Lanes lane(std::size_t index) { return Lanes().set(index); }

    Lanes needs;  ///< It waits until nothing earlier holds these.
    Lanes holds;  ///< While it waits, later messages wait for these.
    Kind kind = Kind::Changes;
    bool divisible = false;  ///< It can run for the lanes that are free, and wait for the others.
};

/// Keeps one client's messages in order within each lane, so that a load holds back only what concerns its own part.
class Inbox {
public:
    Inbox() = default;
    Inbox(const Inbox&) = delete;
    Inbox& operator=(const Inbox&) = delete;

    /// Takes the lanes that it is to run for. It must not throw.
    using Task = std::function<void(Reach::Lanes)>;

private:
    struct Entry {
        Reach reach;
        Task task;  ///< Empty for a job that is under way.
    };

public:
    using Hold = std::list<Entry>::iterator;

    /// Runs the task now, or once its lanes are free. What a task submits takes that task's place in the order.
    void submit(const Reach& reach, Task task);

    /// Holds lanes for a job that a task has started, until `release`.
    Hold hold(Reach::Lanes lanes);
    void release(Hold hold);

    [[nodiscard]] bool empty() const { return entries_.empty(); }
    [[nodiscard]] std::size_t size() const { return entries_.size(); }

private:
    [[nodiscard]] Reach::Lanes blocked_lanes(const Reach& reach) const;
    void add_holds(const Reach& reach);
    void run(const Task& task, Reach::Lanes lanes);
    void run_what_is_free();

    std::list<Entry> entries_;
    Hold next_ = entries_.end();  ///< The first entry that is later than what runs now.
    Reach::Lanes held_;           ///< By the entries before `next_`.
    Reach::Lanes held_for_notes_;
    int depth_ = 0;  ///< How many tasks are running, one inside another.
    bool released_ = false;
};

}  // namespace rumore
