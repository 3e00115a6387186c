// Workarounds for the libraries under RtAudio. The program need not link them itself, so their calls are found by name.
#include "io/audio/library_quirks.h"

#include <dlfcn.h>

#include <memory>
#include <string_view>

#include "io/audio/stream.h"

thread_local std::atomic<bool>* rumore::pulse_underflow_flag = nullptr;

void rumore::silence_audio_libraries() {
    for (const char* name : {"snd_lib_error_set_handler", "jack_set_error_function", "jack_set_info_function"}) {
        using Setter = void (*)(void (*)());
        if (const auto set = reinterpret_cast<Setter>(dlsym(RTLD_DEFAULT, name))) set([] {});
    }
}

#if __has_include(<pulse/introspect.h>)
#include <pulse/introspect.h>
#include <pulse/stream.h>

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

/// RtAudio uses Pulse's simple interface, which hides both the stream and its dropouts.
int pa_stream_connect_playback(pa_stream* s, const char* dev, const pa_buffer_attr* attr, pa_stream_flags_t flags,
                               const pa_cvolume* volume, pa_stream* sync_stream) {
    static const auto real =
        reinterpret_cast<decltype(&pa_stream_connect_playback)>(dlsym(RTLD_NEXT, "pa_stream_connect_playback"));
    static const auto on_underflow = reinterpret_cast<decltype(&pa_stream_set_underflow_callback)>(
        dlsym(RTLD_NEXT, "pa_stream_set_underflow_callback"));
    if (rumore::pulse_underflow_flag != nullptr) {
        const auto raise = [](pa_stream*, void* flag) { *static_cast<std::atomic<bool>*>(flag) = true; };
        on_underflow(s, raise, rumore::pulse_underflow_flag);
    }
    return real(s, dev, attr, flags, volume, sync_stream);
}
#endif
