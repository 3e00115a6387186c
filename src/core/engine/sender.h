// The control thread's half of the engine: it orders and frees patches, and keeps what the queue cannot take yet.
#pragma once

#include <map>

#include "core/engine/builder.h"
#include "core/engine/kit_planner.h"
#include "core/engine/module_planner.h"
#include "core/engine/prebuilder.h"
#include "core/engine/thread_link.h"
#include "rumore/engine.h"

namespace rumore {

class Sender {
public:
    Sender(const EngineSettings& settings, ThreadLink& link, SourceMemory& memory, bool builder_thread)
        : settings_(settings), link_(link), builder_(memory, 2 * settings.voices, builder_thread) {}

    /// These four are described with Engine's.
    void load(int part, const Patch& patch, std::uint64_t frame, bool count_if_late = true);
    void replace_zones(int part, ZoneSpan span, std::span<const Zone> zones, std::uint64_t frame);
    void send(const Message& message);
    bool maintain();
    /// Gives one of kSoundParameters a new name, or with "" none.
    void name_sound(int part, std::size_t parameter, const std::string& name, std::uint64_t frame,
                    std::optional<int> zone = {});
    SoundShelf& sounds() { return sounds_; }
    Prebuilder& prebuilder() { return prebuilder_; }
    void wait_for_builds() { builder_.wait(); }

    /// Any thread.
    [[nodiscard]] bool all_handled() const { return link_.handled == accepted_ - dropped_; }
    [[nodiscard]] std::uint64_t dropped() const { return dropped_; }

private:
    struct Waiting {
        Message message;
        Builder::Order order;  ///< For an Install. It is built only when there is room to send it.
    };

    static constexpr std::size_t kLongBacklog = 32768;

    [[nodiscard]] std::uint64_t effective(std::uint64_t frame) const;
    [[nodiscard]] std::size_t urgency(std::uint64_t frame) const;
    void accept(Waiting waiting);
    bool pass_on(Waiting& waiting);
    void thin_backlog();

    const EngineSettings& settings_;
    ThreadLink& link_;
    SoundShelf sounds_{link_.buffers};
    Builder builder_;
    Prebuilder prebuilder_{builder_, sounds_, settings_.seed};
    std::array<ModulePlanner, kParts> planners_;
    std::array<KitPlanner, kParts> kit_planners_;
    std::vector<std::shared_ptr<BuiltPatch>> built_;
    std::multimap<std::uint64_t, Waiting> backlog_;  ///< By frame.
    std::size_t thin_at_ = kLongBacklog;
    std::uint64_t sent_ = 0;
    std::uint32_t loads_sent_ = 0;
    std::atomic<std::uint64_t> accepted_ = 0;
    std::atomic<std::uint64_t> dropped_ = 0;
};

}  // namespace rumore
