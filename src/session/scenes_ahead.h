#pragma once

#include "session/scene_reader.h"

namespace rumore {

/// Keeps the set list's next and previous scenes read, and their patches built, so that a change waits for neither.
class ScenesAhead {
public:
    ScenesAhead(Host& host, Rack& rack, const Library& library) : host_(host), rack_(rack), library_(library) {}

    /// Call about ten times a second. Files are read off the control thread.
    void poll();

    [[nodiscard]] const ReadScenes& scenes() const { return scenes_; }

private:
    [[nodiscard]] std::vector<std::string> wanted_names() const;
    void build();

    Host& host_;
    Rack& rack_;
    const Library& library_;
    ReadScenes scenes_;
    std::vector<std::string> names_;  ///< Those of `scenes_`, the likeliest to be called first.
    double next_reading_ = 0;
    bool reading_ = false;
};

}  // namespace rumore
