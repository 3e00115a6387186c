// Tells the sender that a sound has no file. The sound loader finds that out too, but later, and tells only
// subscribers.
#pragma once

#include "session/dispatch.h"

namespace rumore {

/// Checks for one request. It is made on the control thread.
class MissingSounds {
public:
    explicit MissingSounds(const Request& request);

    /// These two touch the disk.
    void look_for(const std::string& name);
    void look_in(const Patch& patch);

    /// Sends a /hint for each. The name is kept all the same, and sounds once its file arrives.
    void tell() const;

private:
    const Library* library_;
    Client* client_;  ///< Null if it needs no telling.
    std::string address_;
    std::map<std::string, std::string> problems_;  ///< By name.
};

/// For a request that has just named a sound.
void hint_if_missing(const Request& request, const std::string& name);

}  // namespace rumore
