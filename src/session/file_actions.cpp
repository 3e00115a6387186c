// The addresses that read and write the data folder. The first half of each job runs off the control thread.
#include <algorithm>
#include <ctime>

#include "core/patch/patch_file.h"
#include "session/missing_sounds.h"
#include "support/error_context.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {
namespace {

using Finish = Controller::Finish;

std::string name_in(const Request& request, const FileKind& kind) { return Library::plain_name(kind, request.text(0)); }

template <class Parse>
auto parsed(const Document& document, const Parse& parse) {
    return in_context(document.origin, [&] { return parse(document.bytes); });
}

Finish fetch_patch(Session& session, int part, const std::string& name, MissingSounds missing) {
    const Document document = session.library.read(kPatches, name);
    const auto version = PatchWatcher::parse(document.origin, document.bytes, session.library);
    missing.look_in(version->patch);
    return [&session, part, name, version, missing](std::uint64_t frame) {
        session.rack.load(part, name, version->patch, frame);
        session.watcher.watch(part, {name, {}, version});
        log::debug("part {} plays {}", part + 1, name);
        missing.tell();
    };
}

void load_patch(const Request& request) {
    request.load(Reach::lane(request.part),
                 [&session = request.session, part = request.part, name = name_in(request, kPatches),
                  missing = MissingSounds(request)] { return fetch_patch(session, part, name, missing); });
}

/// A broken file is passed over, or the button could never get beyond it.
void step_patch(const Request& request, bool forward) {
    request.load(Reach::lane(request.part),
                 [&session = request.session, part = request.part, forward, missing = MissingSounds(request),
                  from = request.rack().scene().parts[request.part].patch_name] {
                     std::vector<std::string> names = session.library.list(kPatches);
                     std::ranges::rotate(names, forward ? std::ranges::upper_bound(names, from)
                                                        : std::ranges::lower_bound(names, from));
                     if (!forward) std::ranges::reverse(names);
                     for (const std::string& name : names) {
                         try {
                             return fetch_patch(session, part, name, missing);
                         } catch (const Error& error) {
                             log::warn("passing over {}", error.what());
                         }
                     }
                     throw Error("no patch can be loaded");
                 });
}

void save_patch(const Request& request) {
    Session& session = request.session;
    const PartScene& scene = request.rack().scene().parts[request.part];
    if (request.count() == 0 && !session.watcher.in_library(request.part))
        throw Error("give a name: this patch did not come from the data folder");
    const std::string name = Library::plain_name(kPatches, request.count() > 0 ? request.text(0) : scene.patch_name);
    const std::uint64_t loads = session.watcher.serial(request.part);
    Patch patch = scene.patch;
    const bool new_name = name != scene.patch_name;
    if (new_name) patch.name = title_for(name);
    require_short_words(patch);
    auto write = [&session, part = request.part, name, new_name, loads, patch = std::move(patch)]() -> Finish {
        const auto version =
            std::make_shared<const PatchWatcher::Version>(PatchWatcher::Version{patch_text(patch), patch});
        session.library.write(kPatches, name, version->bytes);
        std::error_code ignored;
        const Path file = std::filesystem::canonical(session.library.path_of(kPatches, name), ignored);
        return [&session, part, name, new_name, loads, version, file](std::uint64_t) {
            session.watcher.ignore_save(name, file, version);
            if (session.watcher.serial(part) != loads) return;  // it has gone on to another patch
            session.rack.rename(part, name);
            if (new_name) session.rack.retitle(part, version->patch.name);
            session.watcher.follow_saved(part, name, version);
            session.history.pass_over();
            log::debug("part {} is saved as {}, and follows that file's edits", part + 1, name);
        };
    };
    request.use_disk(std::move(write));
}

/// With an argument it is feedback from another daemon, and is ignored.
void patch_name(const Request& request) {
    if (request.count() == 0) request.reply(request.rack().scene().parts[request.part].patch_name);
}

void whole_patch(const Request& request) {
    if (request.count() == 0) return request.reply(patch_text(request.rack().scene().parts[request.part].patch, -1));
    request.load(Reach::lane(request.part),
                 [&session = request.session, part = request.part, text = request.text(0)]() -> Finish {
                     return [&session, part,
                             patch = parse_patch(text, session.library.patch_finder())](std::uint64_t frame) {
                         session.rack.load(part, printable(patch.name), patch, frame);
                         session.watcher.watch(part, {});
                     };
                 });
}

template <class Contents>
void load_tuning(const Request& request, const FileKind& kind, Contents (*parse)(std::string_view),
                 std::string Tuning::* name_member, std::optional<Contents> Tuning::* member) {
    if (request.count() == 0) return request.reply(request.rack().scene().tuning.*name_member);
    request.load(Reach::kScene, [=, &session = request.session, name = name_in(request, kind)]() -> Finish {
        return [=, &session, contents = parsed(session.library.read(kind, name), parse)](std::uint64_t frame) {
            Tuning tuning = session.rack.scene().tuning;
            tuning.*name_member = name;
            tuning.*member = contents;
            tuning.keys.clear();
            session.rack.retune(tuning, frame);
        };
    });
}

void reset_tuning(const Request& request) {
    request.rack().retune({}, request.frame);
    request.rack().set(ValueId::of(Global::Reference), 440, {request.frame});
}

std::string time_of_day() {
    const std::time_t now = std::time(nullptr);
    std::tm local{};
    std::array<char, 32> text{};
    return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%d-%H%M%S", localtime_r(&now, &local))};
}

void start_recording(const Request& request) {
    // A button sends a number.
    const bool named = request.count() > 0 && std::holds_alternative<std::string>(request.command.arguments[0]);
    if (request.count() > 0 && !named && number_of(request.command.arguments[0]) == 0) return;
    const std::string name = named ? request.text(0) : time_of_day();
    FileKind kind = kRecordings.front();
    for (const FileKind& other : kRecordings) {
        if (lower_case(name).ends_with(other.extension)) kind = other;
    }
    // What is sent after it is to be in the recording, so it holds everything.
    request.controller.start_job(request, Controller::Worker::Disk, Reach::kScene,
                                 [&session = request.session, kind, name] {
                                     session.host.record(session.library.path_of(kind, name));
                                     return Finish();
                                 });
}

void stop_recording(const Request& request) {
    request.use_disk([&host = request.session.host] {
        host.record({});
        return Finish();
    });
}

using enum Action::Kind;
using enum Action::Order;

constexpr std::array kFileActions{
    Action{"/patch/load", "name", load_patch, LoadsPart},
    Action{"/patch/save", "[name]", save_patch, SavesPart},
    Action{"/patch/next", "", [](const Request& request) { step_patch(request, true); }, LoadsPart, Trigger},
    Action{"/patch/previous", "", [](const Request& request) { step_patch(request, false); }, LoadsPart, Trigger},
    Action{"/patch/name", "[name]", patch_name, NamesPart},
    Action{"/patch/json", "[patch]", whole_patch, LoadsPart},
    Action{
        "/tuning/scl", "[name]",
        [](const Request& request) { load_tuning(request, kScales, parse_scale, &Tuning::scale_name, &Tuning::scale); },
        ChangesScene},
    Action{
        "/tuning/kbm", "[name]",
        [](const Request& request) { load_tuning(request, kKeyMaps, parse_key_map, &Tuning::map_name, &Tuning::map); },
        ChangesScene},
    Action{"/tuning/reset", "", reset_tuning, ChangesScene, Trigger},
    Action{"/record/start", "[name]", start_recording, ChangesScene},
    Action{"/record/stop", "", stop_recording, SavesScene, Trigger},
};

}  // namespace

std::span<const Action> file_actions() { return kFileActions; }

}  // namespace rumore
