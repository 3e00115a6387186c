#pragma once

#include <deque>

#include "session/patch_pool.h"
#include "session/patch_watcher.h"

namespace rumore {

/// Undo and redo. A step holds the other state of only what it changed, and is taken by swapping that with the scene's.
/// So what is no step, such as the name that a save gave, stays as it is.
class History {
public:
    static constexpr std::size_t kMostSteps = 100;
    /// A control that rests for this long has ended its sweep.
    static constexpr double kPauseSeconds = 0.7;

    History(const Host& host, Rack& rack, PatchWatcher& watcher);

    /// Makes a step of all that has changed since the last call. It is quick when only values have, or nothing.
    /// `cause` is the address that did it, for `part`. `by_control` says that it may be one move of many.
    /// Steps that follow each other with the same `group`, other than 0, are taken together and count as one.
    void commit(std::string_view cause, int part = 0, bool by_control = false, std::uint64_t group = 0);
    std::uint64_t new_group() { return ++last_group_; }
    /// What has changed since the last `commit` is no step.
    void pass_over();

    /// These throw an Error if there is no step to take.
    void undo(std::uint64_t frame);
    void redo(std::uint64_t frame);

    /// As /history gives it: how many steps there are each way, and what caused the next of each.
    [[nodiscard]] std::vector<Argument> summary() const;

private:
    /// Where a part's patch came from.
    struct Origin {
        std::string patch_name;
        std::string source_name;
        Path source_file;
        PooledPatch loaded;
    };

    struct PartState {
        int part;
        PooledPatch patch;
        std::optional<Origin> origin;  ///< If the step loaded it, and did not just edit it.
        bool retitled;
    };

    struct Step {
        std::string cause;
        int part = 0;
        std::uint64_t group = 0;
        std::optional<double> last_move;  ///< While it is a sweep that can go on.
        Journal journal;
        std::vector<PartState> parts;
    };

    static bool joined(const Step& step, const Step& next) { return step.group != 0 && step.group == next.group; }
    static std::size_t count_of(const std::deque<Step>& steps);
    void forget_oldest();
    bool find_changed_parts(Step& step);
    void drop_unchanged_values(Step& step);
    bool continue_sweep(const Step& move, std::string_view cause);
    void end_sweeps();
    Origin origin_of(const std::string& patch_name, const PatchWatcher::Source& source);
    [[nodiscard]] Step present_state_of(const Step& step);
    void restore(const PartState& state, std::uint64_t frame);
    void take_step(std::deque<Step>& from, std::deque<Step>& to, std::uint64_t frame);

    const Host& host_;
    Rack& rack_;
    PatchWatcher& watcher_;
    PatchPool pool_;
    /// The parts' patches at the last commit. Comparing with these finds any kind of change to a patch.
    std::array<Patch, kParts> patches_;
    std::array<std::string, kParts> names_;
    std::uint64_t revision_ = 0;
    std::uint64_t last_group_ = 0;
    std::deque<Step> past_;
    std::deque<Step> future_;
};

}  // namespace rumore
