// Owners for libasound's objects.
#pragma once

#include <alsa/asoundlib.h>

#include <memory>
#include <new>

namespace rumore::alsa {

template <auto Release>
struct Releaser {
    template <class Object>
    void operator()(Object* object) const {
        Release(object);
    }
};

template <class Object, auto Release>
using Owned = std::unique_ptr<Object, Releaser<Release>>;

using Pcm = Owned<snd_pcm_t, snd_pcm_close>;
using ConfigTree = Owned<snd_config_t, snd_config_delete>;

/// Takes one of libasound's pairs of `_malloc` and `_free` functions.
template <auto Release, class Object>
Owned<Object, Release> allocate(int (*make)(Object**)) {
    Object* object = nullptr;
    if (make(&object) < 0) throw std::bad_alloc();
    return Owned<Object, Release>(object);
}

}  // namespace rumore::alsa
