#include "io/audio/rt_stream.h"

#include <RtAudio.h>

#include <numeric>

#include "io/audio/realtime.h"
#include "support/error.h"

namespace rumore {
namespace {

template <class Call>
void checked([[maybe_unused]] RtAudio& audio, const Call& call) {
#ifdef RTAUDIO_VERSION_MAJOR
    if (call() != RTAUDIO_NO_ERROR) throw Error("{}", audio.getErrorText());
#else
    try {
        call();
    } catch (const RtAudioError& error) {
        throw Error("{}", error.what());
    }
#endif
}

}  // namespace

bool RtStream::has_system(const std::string& system) {
    return RtAudio::getCompiledApiByName(system) != RtAudio::UNSPECIFIED;
}

int RtStream::major_version() { return std::stoi(RtAudio::getVersion()); }

RtStream::RtStream(const std::string& system) {
    if (!has_system(system)) throw Error("this RtAudio was built without it");
    const RtAudio::Api api = RtAudio::getCompiledApiByName(system);
#ifdef RTAUDIO_VERSION_MAJOR
    // This may be called on the audio thread, so it must do nothing. Stalls and runaways show in the frame count.
    audio_ = std::make_unique<RtAudio>(api, [](RtAudioErrorType, const std::string&) {});
#else
    audio_ = std::make_unique<RtAudio>(api);
#endif
    audio_->showWarnings(false);
}

/// stopStream can hang once a server has gone wrong; closeStream does not.
RtStream::~RtStream() {
    if (audio_->isStreamOpen()) audio_->closeStream();
}

std::vector<AudioDevice> RtStream::devices() {
#ifdef RTAUDIO_VERSION_MAJOR
    const std::vector<unsigned> ids = audio_->getDeviceIds();
#else
    std::vector<unsigned> ids(audio_->getDeviceCount());
    std::iota(ids.begin(), ids.end(), 0);
#endif
    std::vector<AudioDevice> found;
    for (const unsigned id : ids) {
        const RtAudio::DeviceInfo info = audio_->getDeviceInfo(id);
        found.push_back({info.name, info.outputChannels, info.inputChannels, info.preferredSampleRate,
                         info.isDefaultOutput, info.isDefaultInput, id});
    }
    return found;
}

void RtStream::open(const Settings& settings) {
    RtAudio::StreamParameters outputs;
    outputs.deviceId = settings.output.value_or(0);
    outputs.nChannels = static_cast<unsigned>(settings.output_channels);
    RtAudio::StreamParameters inputs;
    inputs.deviceId = settings.input.value_or(0);
    inputs.nChannels = 1;
    RtAudio::StreamOptions options;
    options.streamName = "rumore";
    options.numberOfBuffers = settings.periods;
    const RtAudioCallback relay = [](void* output, void* input, unsigned frames, double, RtAudioStreamStatus status,
                                     void* self) {
        static_cast<RtStream*>(self)->on_buffer(static_cast<const float*>(input), static_cast<float*>(output), frames,
                                                status != 0);
        return 0;
    };
    auto frames = static_cast<unsigned>(settings.buffer);
    checked(*audio_, [&] {
        return audio_->openStream(settings.output ? &outputs : nullptr, settings.input ? &inputs : nullptr,
                                  RTAUDIO_FLOAT32, static_cast<unsigned>(settings.rate), &frames, relay, this,
                                  &options);
    });
    rate_ = static_cast<int>(audio_->getStreamSampleRate());
    buffer_ = frames;
    if (rate_ < 8000 || rate_ > 192000) throw Error("its rate of {} Hz is outside 8000 to 192000", rate_);
}

void RtStream::start(Callback callback) {
    callback_ = std::move(callback);
    started_ = true;
    checked(*audio_, [&] { return audio_->startStream(); });
}

long RtStream::delay() const { return audio_->getStreamLatency(); }

void RtStream::on_buffer(const float* input, float* output, std::size_t frames, bool xrun) {
    if (!started_) return;
    if (!std::exchange(stack_touched_, true)) touch_stack();
    callback_(input, output, frames, xrun);
}

}  // namespace rumore
