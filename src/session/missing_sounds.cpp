#include "session/missing_sounds.h"

#include "store/sounds.h"

namespace rumore {

MissingSounds::MissingSounds(const Request& request)
    : library_(&request.session.library),
      client_(request.client.ip && !request.rack().feedback().subscribed(request.client) ? &request.client : nullptr),
      address_(request.command.address) {}

void MissingSounds::look_for(const std::string& name) {
    // Each costs a listing of the folder, and a kit could name hundreds.
    constexpr std::size_t kMostTold = 4;
    if (client_ == nullptr || name.empty() || name == kLiveInput) return;
    if (problems_.size() == kMostTold || problems_.contains(name)) return;
    try {
        require_sound(*library_, name);
    } catch (const Error& error) {
        problems_[name] = error.what();
    }
}

void MissingSounds::look_in(const Patch& patch) {
    for (const auto& [id, name] : patch.sounds) look_for(name);
    for (const Zone& zone : patch.zones) look_in(zone.patch);
}

void MissingSounds::tell() const {
    for (const auto& [name, problem] : problems_) client_->hint(address_, "a source is silent: " + problem);
}

void hint_if_missing(const Request& request, const std::string& name) {
    if (!request.client.ip || name.empty()) return;
    // The job holds no lane, so only /sync waits for it.
    request.controller.start_job(request, Controller::Worker::Disk, {},
                                 [missing = MissingSounds(request), name]() mutable -> Controller::Finish {
                                     missing.look_for(name);
                                     return [missing](std::uint64_t) { missing.tell(); };
                                 });
}

}  // namespace rumore
