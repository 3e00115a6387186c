// Mends what the libraries under RtAudio do. They are its dependencies and not ours, so they are found by name.
#include <dlfcn.h>

#include <memory>
#include <string_view>

#include "io/audio/stream.h"

void rumore::silence_audio_libraries() {
    for (const char* name : {"snd_lib_error_set_handler", "jack_set_error_function", "jack_set_info_function"}) {
        using Setter = void (*)(void (*)());
        if (const auto set = reinterpret_cast<Setter>(dlsym(RTLD_DEFAULT, name))) set([] {});
    }
}

#if __has_include(<pulse/introspect.h>)
#include <pulse/introspect.h>

// RtAudio crashes on any name that Pulse leaves out. The program's own symbols come before a library's, so these two
// stand between them and fill the gaps.

/// A PipeWire node need not have a description.
const char* pa_proplist_gets(const pa_proplist* p, const char* key) {
    static const auto real = reinterpret_cast<decltype(&pa_proplist_gets)>(dlsym(RTLD_NEXT, "pa_proplist_gets"));
    const char* value = real(p, key);
    if (value != nullptr || std::string_view(key) != PA_PROP_DEVICE_DESCRIPTION) return value;
    value = real(p, "node.name");
    return value != nullptr ? value : "unnamed";
}

/// A server with no card has no default sink or source.
pa_operation* pa_context_get_server_info(pa_context* c, pa_server_info_cb_t cb, void* userdata) {
    static const auto real =
        reinterpret_cast<decltype(&pa_context_get_server_info)>(dlsym(RTLD_NEXT, "pa_context_get_server_info"));
    struct Caller {
        pa_server_info_cb_t callback;
        void* data;
    };
    const auto relay = [](pa_context* context, const pa_server_info* info, void* owned) {
        const std::unique_ptr<Caller> caller(static_cast<Caller*>(owned));
        if (info == nullptr) return caller->callback(context, nullptr, caller->data);
        pa_server_info whole = *info;
        for (const char** name : {&whole.default_sink_name, &whole.default_source_name}) {
            if (*name == nullptr) *name = "";
        }
        caller->callback(context, &whole, caller->data);
    };
    return real(c, relay, new Caller{cb, userdata});
}
#endif
