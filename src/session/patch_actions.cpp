// The addresses for a part's patch as a whole: its words, and starting again.
#include "core/patch/patch_file.h"
#include "session/dispatch.h"
#include "support/text.h"

namespace rumore {
namespace {

constexpr int kNamedMacros = 8;

const Patch& patch_of(const Request& request) { return request.rack().scene().parts[request.part].patch; }

void init_patch(const Request& request) {
    Patch patch;
    patch.name = "Init";
    patch.set("cloud/level", 0.5F);
    patch.set("cloud/wave", "saw");
    patch.set("cloud/spread", 0.0F);
    patch.set("cloud/phase", "reset");
    patch.set("cloud/drive", 0.01F);
    request.rack().load(request.part, "init", patch, request.frame);
    request.session.watcher.watch(request.part, {});
}

/// A patch that has no file goes back to what was loaded.
void revert_patch(const Request& request) {
    request.load(Reach::lane(request.part), [&session = request.session, part = request.part,
                                             name = request.rack().scene().parts[request.part].patch_name,
                                             source = request.session.watcher.source(request.part)]() mutable {
        if (const auto document = PatchWatcher::read_source(session.library, source)) {
            source.baseline = PatchWatcher::parse(document->origin, document->bytes, session.library);
            source.loaded = {source.baseline, &source.baseline->patch};
        }
        return Controller::Finish([&session, part, name, source](std::uint64_t frame) {
            session.rack.load(part, name, *source.loaded, frame);
            session.watcher.watch(part, source);
        });
    });
}

/// With an argument it is feedback from another daemon, and is ignored.
void patch_modified(const Request& request) {
    if (request.count() == 0) request.reply(request.session.watcher.modified(request.part) ? 1 : 0);
}

std::string words_in(const Request& request, std::size_t index) {
    std::string text = request.text(index);
    if (!is_utf8(text) || text.find('\0') != std::string::npos) throw Error("{} is not UTF-8 text", in_quotes(text));
    return text;
}

template <class Change>
void change_words(const Request& request, const Change& change) {
    const Patch before = patch_of(request);
    Patch after = before;
    change(after);
    require_short_words(after);
    request.rack().edit(request.part, before, after, request.frame);
}

void patch_words(const Request& request, std::string Patch::* member) {
    if (request.count() == 0) return request.reply(patch_of(request).*member);
    change_words(request, [&](Patch& patch) { patch.*member = words_in(request, 0); });
}

void patch_tags(const Request& request) {
    if (request.count() == 0)
        return request.client.reply({request.command.address, list_arguments(patch_of(request).tags)});
    if (request.count() > 1024) throw Error("a patch cannot have {} tags", request.count());
    change_words(request, [&](Patch& patch) {
        patch.tags.clear();
        for (std::size_t index = 0; index < request.count(); ++index) {
            const std::string tag(trim(words_in(request, index)));
            if (!tag.empty() && std::ranges::find(patch.tags, tag) == patch.tags.end()) patch.tags.push_back(tag);
        }
    });
}

void macro_name(const Request& request) {
    const int number = request.integer(0, 1, kNamedMacros, "the macro");
    const auto index = static_cast<std::size_t>(number - 1);
    if (request.count() == 1) {
        const std::vector<std::string>& names = patch_of(request).macro_names;
        return request.client.reply({request.command.address, {number, index < names.size() ? names[index] : ""}});
    }
    change_words(request, [&](Patch& patch) {
        std::vector<std::string>& names = patch.macro_names;
        names.resize(std::max(names.size(), index + 1));
        names[index] = words_in(request, 1);
        while (!names.empty() && names.back().empty()) names.pop_back();
    });
}

using enum Action::Kind;
using enum Action::Order;

constexpr std::array kPatchActions{
    Action{"/patch/init", "", init_patch, LoadsPart, Trigger},
    Action{"/patch/revert", "", revert_patch, LoadsPart, Trigger},
    Action{"/patch/modified", "[modified]", patch_modified, NamesPart},
    Action{"/patch/title", "[text]", [](const Request& request) { patch_words(request, &Patch::name); }, DescribesPart},
    Action{"/patch/description", "[text]", [](const Request& request) { patch_words(request, &Patch::description); },
           DescribesPart},
    Action{"/patch/author", "[text]", [](const Request& request) { patch_words(request, &Patch::author); },
           DescribesPart},
    Action{"/patch/tags", "[tags]...", patch_tags, DescribesPart},
    Action{"/patch/macro_name", "macro [text]", macro_name, DescribesPart},
};

}  // namespace

std::span<const Action> patch_actions() { return kPatchActions; }

}  // namespace rumore
