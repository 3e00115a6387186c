// The addresses that call scenes and take steps back: what a footswitch is for.
#include "session/dispatch.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {
namespace {

void enter_scene(Session& session, const ReadScene& read, const Stage::Place& place, Rack::Volume volume,
                 std::uint64_t frame) {
    session.rack.load_scene(*read.scene, frame, volume);
    session.rack.move_to(place);
    session.watcher.watch_scene(read.baselines);
    ++session.scene_loads;
    log::debug("the scene is {}", place.scene_name);
}

void load_scene(const Request& request) {
    request.load(Reach::kScene,
                 [&session = request.session, name = Library::plain_name(kScenes, request.text(0)),
                  known = request.session.scenes_ahead.scenes()]() -> Controller::Finish {
                     SharedScene read = read_scene(session.library, name, known);
                     if (!read->scene) throw Error("{}", read->error);
                     return [&session, name, read = std::move(read)](std::uint64_t frame) {
                         enter_scene(session, *read, session.rack.scene().stage.place_of(name), Rack::Volume::Load,
                                     frame);
                     };
                 });
}

/// Every scene, in the order in which presses of one button would reach them.
std::vector<Stage::Place> places_ahead(const Library& library, const Stage& stage, int direction) {
    std::vector<Stage::Place> places;
    for (std::ptrdiff_t steps = 1; steps <= std::ssize(stage.setlist); ++steps) {
        const std::size_t entry = stage.entry_after(direction * steps);
        places.push_back({stage.setlist[entry], entry});
    }
    if (!places.empty()) return places;
    std::vector<std::string> names = library.list(kScenes);
    const std::string& from = stage.place.scene_name;
    std::ranges::rotate(names,
                        direction > 0 ? std::ranges::upper_bound(names, from) : std::ranges::lower_bound(names, from));
    if (direction < 0) std::ranges::reverse(names);
    for (const std::string& name : names) places.push_back({name, std::nullopt});
    return places;
}

/// A missing or broken scene is passed over, or the show could never get beyond it.
void step_scene(const Request& request, int direction) {
    request.load(
        Reach::kScene,
        [&session = request.session, stage = request.rack().scene().stage, direction, address = request.command.address,
         known = request.session.scenes_ahead.scenes()]() -> Controller::Finish {
            std::vector<std::string> errors;
            for (const Stage::Place& place : places_ahead(session.library, stage, direction)) {
                SharedScene read = read_scene(session.library, place.scene_name, known);
                if (!read->scene) {
                    errors.push_back(read->error);
                    continue;
                }
                return [&session, address, errors, place, read = std::move(read)](std::uint64_t frame) {
                    enter_scene(session, *read, place, Rack::Volume::Keep, frame);
                    for (const std::string& error : errors) {
                        log::warn("passing over a scene: {}", error);
                        session.rack.feedback().broadcast(
                            {"/error", {address, "passed over: " + printable(error, 1000)}});
                    }
                };
            }
            if (errors.empty()) throw Error("there are no scenes yet; /scene/save NAME makes one");
            throw Error("no scene can be loaded: {}", errors.front());
        });
}

void save_scene(const Request& request) {
    Scene scene = request.rack().scene();
    scene.stage = {};
    request.use_disk([&session = request.session, name = Library::plain_name(kScenes, request.text(0)),
                      loads = request.session.scene_loads, scene = std::move(scene)]() -> Controller::Finish {
        session.library.write(kScenes, name, scene_text(scene));
        return [&session, name, loads](std::uint64_t) {
            if (session.scene_loads != loads) return;  // the show has gone on to another scene
            session.rack.move_to(session.rack.scene().stage.place_of(name));
            session.history.pass_over();
        };
    });
}

void setlist(const Request& request) {
    Stage stage = request.rack().scene().stage;
    if (request.count() == 0) return request.client.reply({request.command.address, list_arguments(stage.setlist)});
    if (request.count() > kLongestSetlist) throw Error("a set list has {} scenes at most", kLongestSetlist);
    std::vector<std::string> names;
    for (std::size_t index = 0; index < request.count(); ++index) {
        if (request.count() > 1 || !request.text(0).empty())
            names.push_back(Library::plain_name(kScenes, request.text(index)));
    }
    // Changing the songs that are still to come must not lose the place.
    const std::optional<std::size_t> entry = stage.place.entry;
    const bool in_place = entry && *entry < names.size() && names[*entry] == stage.setlist[*entry];
    stage.setlist = names;
    if (!in_place) {
        stage.place.entry.reset();
        stage.place = stage.place_of(stage.place.scene_name);
    }
    request.rack().restage(std::move(stage));
    request.use_disk([&library = request.session.library, names] {
        for (const std::string& name : names) {
            if (!library.own_file(kScenes, name))
                log::warn("the set list has {}, which is no scene yet", in_quotes(name));
        }
        return Controller::Finish();
    });
}

/// With arguments these are feedback from another daemon, and are ignored.
void scene_name(const Request& request) {
    if (request.count() == 0) request.reply(request.rack().scene().stage.place.scene_name);
}

void setlist_position(const Request& request) {
    const std::optional<std::size_t> entry = request.rack().scene().stage.place.entry;
    if (request.count() == 0) request.reply(static_cast<std::int32_t>(entry ? *entry + 1 : 0));
}

void step_through_history(const Request& request, void (History::*step)(std::uint64_t)) {
    request.client.undo_group = 0;
    (request.session.history.*step)(request.frame);
}

void group_steps(const Request& request) {
    request.client.undo_group = number_of(request.command.arguments[0]) == 0 ? 0 : request.session.history.new_group();
}

void list_steps(const Request& request) {
    if (request.count() > 0) return;
    request.client.wants_history = true;
    request.client.reply({request.command.address, request.session.history.summary()});
}

using enum Action::Kind;
using enum Action::Order;

constexpr std::array kStageActions{
    Action{"/scene/load", "name", load_scene, ChangesScene},
    Action{"/scene/save", "name", save_scene, SavesScene},
    Action{"/scene/next", "", [](const Request& request) { step_scene(request, 1); }, ChangesScene, Trigger},
    Action{"/scene/previous", "", [](const Request& request) { step_scene(request, -1); }, ChangesScene, Trigger},
    Action{"/scene/name", "[name]", scene_name, DescribesScene},
    Action{"/setlist", "[names]...", setlist, DescribesScene},
    Action{"/setlist/position", "[number]", setlist_position, DescribesScene},
    Action{"/undo", "", [](const Request& request) { step_through_history(request, &History::undo); }, StopsScene,
           Trigger},
    Action{"/redo", "", [](const Request& request) { step_through_history(request, &History::redo); }, StopsScene,
           Trigger},
    Action{"/undo/group", "on", group_steps, ReadsScene},
    Action{"/history", "[steps]...", list_steps, ReadsScene},
};

}  // namespace

std::span<const Action> stage_actions() { return kStageActions; }

}  // namespace rumore
