#include "session/announcer.h"

namespace rumore {
namespace {

/// Returns true if it had to.
template <class Value>
bool bring_up_to_date(Value& known, const Value& now) {
    if (known == now) return false;
    known = now;
    return true;
}

}  // namespace

std::vector<Argument> list_arguments(const std::vector<std::string>& texts) {
    if (texts.empty()) return {std::string()};
    return {texts.begin(), texts.end()};
}

Announcer::Announcer(Host& host, Rack& rack, const PatchWatcher& watcher, const History& history)
    : host_(host), rack_(rack), watcher_(watcher), history_(history) {}

void Announcer::tick() {
    if (revision_ == revision() || rack_.feedback().subscribers() == 0) return;
    if (host_.now() < next_look_) return host_.wake_at(next_look_);
    next_look_ = host_.now() + 1.0 / 30;
    catch_up();
}

void Announcer::catch_up() {
    if (std::exchange(revision_, revision()) == revision()) return;
    Feedback& feedback = rack_.feedback();
    const Stage& stage = rack_.scene().stage;
    for (int part = 0; part < kParts; ++part) announce_part(part);
    if (bring_up_to_date(steps_, history_.summary())) feedback.announce({"/history", steps_});
    if (bring_up_to_date(scene_name_, stage.place.scene_name)) feedback.announce({"/scene/name", {scene_name_}});
    if (bring_up_to_date(setlist_, stage.setlist)) feedback.announce({"/setlist", list_arguments(setlist_)});
    if (bring_up_to_date(entry_, stage.place.entry))
        feedback.announce({"/setlist/position", {static_cast<std::int32_t>(entry_ ? *entry_ + 1 : 0)}});
}

void Announcer::announce_part(int part) {
    const Patch& patch = rack_.scene().parts[part].patch;
    PartNews& known = parts_[part];
    const auto announce = [&](const char* address, std::vector<Argument> arguments, std::size_t index = 0) {
        rack_.feedback().announce({address, std::move(arguments)}, part, index);
    };
    if (bring_up_to_date(known.modified, watcher_.modified(part)))
        announce("/patch/modified", {known.modified ? 1 : 0});
    if (bring_up_to_date(known.title, patch.name)) announce("/patch/title", {patch.name});
    if (bring_up_to_date(known.description, patch.description)) announce("/patch/description", {patch.description});
    if (bring_up_to_date(known.tags, patch.tags)) announce("/patch/tags", list_arguments(patch.tags));
    known.macro_names.resize(std::max(known.macro_names.size(), patch.macro_names.size()));
    for (std::size_t macro = 0; macro < known.macro_names.size(); ++macro) {
        const std::string name = macro < patch.macro_names.size() ? patch.macro_names[macro] : "";
        if (bring_up_to_date(known.macro_names[macro], name))
            announce("/patch/macro_name", {static_cast<std::int32_t>(macro + 1), name}, macro);
    }
}

}  // namespace rumore
