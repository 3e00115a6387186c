#include "session/inbox.h"

#include <utility>

namespace rumore {

void Inbox::submit(const Reach& reach, Task task) {
    const Reach::Lanes blocked = blocked_lanes(reach);
    if (blocked.none() || (reach.divisible && blocked != reach.needs)) run(task, reach.needs & ~blocked);
    if (blocked.any()) {
        const Reach rest = reach.divisible ? Reach{blocked, reach.holds & blocked, reach.kind, true} : reach;
        entries_.insert(next_, {rest, std::move(task)});
        add_holds(rest);
    }
    run_what_is_free();
}

Inbox::Hold Inbox::hold(Reach::Lanes lanes) {
    const Reach reach{.holds = lanes};
    add_holds(reach);
    return entries_.insert(next_, {reach, {}});
}

void Inbox::release(Hold hold) {
    if (hold == next_) ++next_;
    entries_.erase(hold);
    released_ = true;
    run_what_is_free();
}

Reach::Lanes Inbox::blocked_lanes(const Reach& reach) const {
    return reach.needs & (reach.kind == Reach::Kind::Plays ? held_for_notes_ : held_);
}

void Inbox::add_holds(const Reach& reach) {
    held_ |= reach.holds;
    held_.set(Reach::kAnything);
    if (reach.kind != Reach::Kind::Reads) held_for_notes_ |= reach.holds;
}

void Inbox::run(const Task& task, Reach::Lanes lanes) {
    ++depth_;
    task(lanes);
    --depth_;
}

/// Offline, a job ends inside the task that starts it. What it frees then runs once that task has returned.
void Inbox::run_what_is_free() {
    if (depth_ > 0) return;
    ++depth_;
    while (std::exchange(released_, false)) {
        held_.reset();
        held_for_notes_.reset();
        for (next_ = entries_.begin(); next_ != entries_.end();) {
            const Hold entry = next_++;
            const Reach::Lanes blocked = blocked_lanes(entry->reach);
            if (!entry->task || (blocked.any() && (!entry->reach.divisible || blocked == entry->reach.needs))) {
                add_holds(entry->reach);
                continue;
            }
            Entry freed = std::move(*entry);
            entries_.erase(entry);
            submit(freed.reach, std::move(freed.task));
        }
    }
    --depth_;
}

}  // namespace rumore
