#pragma once

#include <vector>

#include "rumore/engine.h"

namespace rumore::cli {

/// A workload like a real set: sixteen factory patches with their effects, each playing a chord of four notes that is
/// struck again every two seconds.
class Band {
public:
    static constexpr int kChordNotes = 4;
    static constexpr int kBarSeconds = 2;

    Band(int rate, int buffer_frames);

    /// Gives each part another of the patches, all on one frame. They are built before it, one between each two
    /// buffers, which is about the pace of the daemon's builder.
    void change_scene();
    /// The control thread's work before a buffer.
    void conduct();
    /// The audio thread's.
    void render();

    [[nodiscard]] double seconds_played() const;

private:
    void load_next();
    void send_bar();

    Engine engine_;
    std::vector<Patch> patches_;
    std::vector<float> output_;
    std::uint64_t next_bar_ = 0;
    std::uint64_t scene_frame_ = 0;
    int scene_ = 0;
    int parts_loaded_ = 0;
};

}  // namespace rumore::cli
