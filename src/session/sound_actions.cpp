// The addresses that name and list sounds. A name is text, so these are actions: patterns and /norm pass them by.
#include "core/patch/sound_names.h"
#include "session/missing_sounds.h"

namespace rumore {
namespace {

void name_sound(const Request& request) {
    std::string_view address = request.command.address;
    take_part(address);
    const std::size_t parameter = SoundKnob::of(address.substr(1)).index;
    if (request.count() == 0)
        return request.reply(sound_name(request.rack().scene().parts[request.part].patch.sounds, parameter));
    request.rack().set_sound(request.part, parameter, request.text(0), {request.frame, &request.client});
    hint_if_missing(request, request.text(0));
}

void list_sound_names(const Request& request) {
    request.use_disk([&session = request.session, &client = request.client, address = request.command.address] {
        std::vector<Command> replies;
        for (const std::string& name : list_sounds(session.library)) replies.push_back({address, {name}});
        return [&session, &client, address, replies](std::uint64_t) { reply_list(session, client, address, replies); };
    });
}

void report_sounds(const Request& request) { request.reply(request.session.sounds.status()); }

}  // namespace

std::span<const Action> sound_actions() {
    static const std::vector<std::string> addresses = [] {
        std::vector<std::string> all;
        all.reserve(kSoundParameters.size());
        for (const SoundParameter& parameter : kSoundParameters) all.push_back('/' + std::string(parameter.id));
        return all;
    }();
    static const std::vector<Action> actions = [] {
        std::vector<Action> all{{"/sounds", "", list_sound_names, Action::Order::ListsFiles, Action::Kind::Query},
                                {"/sounds/status", "", report_sounds, Action::Order::ReadsScene, Action::Kind::Query}};
        for (const std::string& address : addresses)
            all.push_back({address, "[name]", name_sound, Action::Order::LoadsPart});
        return all;
    }();
    return actions;
}

}  // namespace rumore
