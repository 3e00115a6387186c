// The addresses that list and tidy the data folder. The first half of each job runs off the control thread.
#include <ctime>

#include "core/patch/patch_file.h"
#include "session/dispatch.h"
#include "store/patch_info.h"
#include "support/text.h"

namespace rumore {
namespace {

using Rows = std::vector<std::vector<Argument>>;

/// Replies once for each row that `gather` finds, and then with /end.
void reply_rows(const Request& request, std::function<Rows(const Library&)> gather) {
    request.use_disk([&session = request.session, &client = request.client, address = request.command.address,
                      gather = std::move(gather)]() -> Controller::Finish {
        auto replies = std::make_shared<std::vector<Command>>();
        for (std::vector<Argument>& row : gather(session.library)) replies->push_back({address, std::move(row)});
        return [&session, &client, address, replies](std::uint64_t) {
            reply_list(session, client, address, std::move(*replies));
        };
    });
}

void list_names(const Request& request, const FileKind& kind) {
    reply_rows(request, [kind](const Library& library) {
        Rows rows;
        for (const std::string& name : library.list(kind)) rows.push_back({name});
        return rows;
    });
}

/// Files of several kinds share a folder, so each name comes with its ending.
void list_with_endings(const Request& request, std::span<const FileKind> kinds) {
    reply_rows(request, [kinds](const Library& library) {
        Rows rows;
        for (const FileKind& kind : kinds) {
            for (const std::string& name : library.list(kind))
                rows.push_back({name, std::string(kind.extension.substr(1))});
        }
        std::ranges::sort(rows);
        return rows;
    });
}

void list_tunings(const Request& request) {
    static constexpr std::array kTunings{kScales, kKeyMaps};
    list_with_endings(request, kTunings);
}

/// Each reply has a list of several patches, since UDP takes only so many replies a second.
void list_patch_info(const Request& request) {
    constexpr std::size_t kReplyBytes = 4096;
    const std::string search = request.count() > 0 ? request.text(0) : "";
    if (search.starts_with("[{")) return;  // another daemon's reply
    reply_rows(request, [search](const Library& library) {
        Rows rows;
        std::string list;
        for (const PatchInfo& info : find_patches(library, search)) {
            const std::string text = info_text(info);
            if (!list.empty() && list.size() + text.size() >= kReplyBytes)
                rows.push_back({std::exchange(list, "") + ']'});
            list.append(list.empty() ? "[" : ",").append(text);
        }
        if (!list.empty()) rows.push_back({list + ']'});
        return rows;
    });
}

void list_trash(const Request& request) {
    reply_rows(request, [](const Library& library) {
        Rows rows;
        for (const Trash::Item& item : library.trash().items()) {
            const Path folder = *item.origin.begin();
            const std::time_t time = item.time;
            std::tm utc{};
            std::array<char, 32> when{};
            std::strftime(when.data(), when.size(), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&time, &utc));
            Path name = item.origin.lexically_relative(folder);
            if (name.extension() == ".json") name.replace_extension();
            rows.push_back({printable(folder.string()), printable(name.string(), 255),
                            static_cast<std::int32_t>(item.number), std::string(when.data())});
        }
        return rows;
    });
}

/// Replies with what `answer` finds out.
void reply_from_disk(const Request& request, std::function<std::vector<Argument>(const Library&)> answer) {
    request.use_disk([&library = request.session.library, &client = request.client, address = request.command.address,
                      answer = std::move(answer)]() -> Controller::Finish {
        return [&client, reply = Command{address, answer(library)}](std::uint64_t) { client.reply(reply); };
    });
}

void give_patch_info(const Request& request) {
    if (request.text(0).starts_with("{\"")) return;  // another daemon's reply
    reply_from_disk(request, [name = request.text(0)](const Library& library) -> std::vector<Argument> {
        return {info_text(patch_info(library, name))};
    });
}

void favourite(const Request& request) {
    const std::string name = Library::plain_name(kPatches, request.text(0));
    if (request.count() == 1) {
        return reply_from_disk(request, [name](const Library& library) -> std::vector<Argument> {
            return {name, patch_info(library, name).favourite ? 1 : 0};
        });
    }
    request.use_disk([&library = request.session.library, name, on = number_of(request.command.arguments[1]) != 0] {
        if (on) library.require(kPatches, name);
        library.set_favourite(name, on);
        return Controller::Finish();
    });
}

void delete_file(const Request& request, const FileKind& kind) {
    request.use_disk([&library = request.session.library, kind, name = request.text(0)] {
        library.remove(kind, name);
        return Controller::Finish();
    });
}

void restore_file(const Request& request, const FileKind& kind) {
    std::optional<std::uint32_t> number;
    if (request.count() > 1) number = request.integer(1, 1, INT32_MAX, "the item's number");
    request.use_disk([&library = request.session.library, kind, name = request.text(0), number] {
        library.restore(kind, name, number);
        return Controller::Finish();
    });
}

/// A title that a save made from the name follows the name. Returns the file as it then is, or null if it is as it was.
PatchWatcher::SharedVersion retitle_file(Library& library, const std::string& from, const std::string& to) {
    if (title_for(from) == title_for(to) || patch_info(library, to).title != title_for(from)) return {};
    try {
        const std::string bytes = library.read(kPatches, to).bytes;
        Patch patch = parse_patch(bytes, library.patch_finder());
        // Writing a file that was made by hand would lose its comments and its layout.
        if (patch_text(patch) != bytes) return {};
        patch.name = title_for(to);
        auto version = std::make_shared<const PatchWatcher::Version>(PatchWatcher::Version{patch_text(patch), patch});
        library.write(kPatches, to, version->bytes, Library::Replaced::Drop);
        return version;
    } catch (const Error&) {
        return {};  // the renaming itself has worked
    }
}

void rename_patch(const Request& request) {
    request.use_disk([&session = request.session, from = Library::plain_name(kPatches, request.text(0)),
                      to = Library::plain_name(kPatches, request.text(1))]() -> Controller::Finish {
        Library& library = session.library;
        library.rename(kPatches, from, to);
        if (from != to && library.favourites().contains(from)) {
            library.set_favourite(to, true);
            library.set_favourite(from, false);
        }
        return [&session, from, to, retitled = retitle_file(library, from, to)](std::uint64_t) {
            session.watcher.follow_renamed(from, to, retitled);
            session.history.pass_over();
        };
    });
}

/// The set list and the buttons that call the scene follow it.
void rename_scene(const Request& request) {
    request.use_disk([&session = request.session, from = Library::plain_name(kScenes, request.text(0)),
                      to = Library::plain_name(kScenes, request.text(1))]() -> Controller::Finish {
        session.library.rename(kScenes, from, to);
        return [&rack = session.rack, from, to](std::uint64_t) {
            Stage stage = rack.scene().stage;
            std::ranges::replace(stage.setlist, from, to);
            if (stage.place.scene_name == from) stage.place.scene_name = to;
            for (Binding& binding : stage.bindings) {
                if (binding.address == command_text({"/scene/load", {from}}))
                    binding.address = command_text({"/scene/load", {to}});
            }
            rack.restage(std::move(stage));
        };
    });
}

using enum Action::Kind;
using enum Action::Order;

constexpr std::array kLibraryActions{
    Action{"/patches", "", [](const Request& request) { list_names(request, kPatches); }, ListsFiles, Query},
    Action{"/patches/info", "[words]", list_patch_info, ListsFiles},
    Action{"/scenes", "", [](const Request& request) { list_names(request, kScenes); }, ListsFiles, Query},
    Action{"/tunings", "", list_tunings, ListsFiles, Query},
    Action{"/recordings", "", [](const Request& request) { list_with_endings(request, kRecordings); }, ListsFiles,
           Query},
    Action{"/trash", "", list_trash, ListsFiles, Query},
    Action{"/patch/info", "name", give_patch_info, ListsFiles},
    Action{"/patch/favourite", "name [bool]", favourite, ListsFiles},
    Action{"/patch/delete", "name", [](const Request& request) { delete_file(request, kPatches); }, ChangesFiles},
    Action{"/scene/delete", "name", [](const Request& request) { delete_file(request, kScenes); }, ChangesFiles},
    Action{"/patch/restore", "name [number]", [](const Request& request) { restore_file(request, kPatches); },
           ChangesFiles},
    Action{"/scene/restore", "name [number]", [](const Request& request) { restore_file(request, kScenes); },
           ChangesFiles},
    Action{"/patch/rename", "old new", rename_patch, ChangesFiles},
    Action{"/scene/rename", "old new", rename_scene, ChangesFiles},
};

}  // namespace

std::span<const Action> library_actions() { return kLibraryActions; }

}  // namespace rumore
