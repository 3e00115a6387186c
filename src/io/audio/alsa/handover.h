#pragma once

#include "io/audio/alsa/handles.h"
#include "io/audio/rt_stream.h"

namespace rumore::alsa {

/// Opens an RtAudio stream on a PCM that is already open, and which the stream then owns. The ids in `settings` are
/// filled in here.
std::unique_ptr<RtStream> hand_to_rtaudio(Pcm pcm, RtStream::Settings settings);

}  // namespace rumore::alsa
