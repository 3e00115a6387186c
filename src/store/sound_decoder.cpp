#include "store/sound_decoder.h"

#include <algorithm>
#include <cmath>

#include "core/sounds/resampler.h"
#include "store/sound_stream.h"
#include "support/error.h"

namespace rumore {
namespace {

/// Samples of all channels, so that the memory is the same for any count of them.
constexpr std::size_t kDecodedPiece = 32768;

/// Floating-point files may go over full scale, but one that is this far over was saved in the scale of integers.
void restore_full_scale(float peak, DecodedSound& decoded) {
    constexpr float kLoudest = 16;
    if (peak <= kLoudest) return;
    for (float& sample : decoded.sound.samples) sample /= peak;
    decoded.warnings.push_back(
        fmt::format("its peak is {:.0f} dB over full scale, so it has been turned down", 20 * std::log10(peak)));
}

}  // namespace

SoundDecoder::SoundDecoder(SoundBytes bytes, bool recording)
    : bytes_(std::move(bytes)), layout_(find_sound_layout(bytes_)), recording_(recording) {
    const SoundStream stream(bytes_, layout_);
    rate_ = stream.rate();
    channels_ = stream.channels();
    frames_ = stream.frames();
    if (rate_ < 1000 || rate_ > 768000) throw Error("its rate is {} Hz (allowed: 1000 to 768000)", rate_);
    if (frames_ == 0) throw Error("it holds no audio");
    if (frames_) check_length(*frames_);
}

bool SoundDecoder::slow() const {
    constexpr std::uint64_t kMostQuickSamples = 1'500'000;
    // Conversion costs by the frames that it makes, too.
    return !frames_ || *frames_ * std::max<std::uint64_t>(channels_, kRate / rate_) > kMostQuickSamples;
}

std::size_t SoundDecoder::bytes_needed() {
    return sizeof(float) * (is_recording(frames()) ? (frames() * kRate + rate_ - 1) / rate_ : frames());
}

DecodedSound SoundDecoder::decode() {
    Mixdown all(channels_, channels_);
    DecodedSound decoded = decode(all);
    if (!all.cancels()) return decoded;
    decoded = {};
    Mixdown first(channels_, 1);
    decoded = decode(first);
    decoded.warnings.emplace_back("its channels cancel each other, so only the first is used");
    return decoded;
}

std::uint64_t SoundDecoder::frames() {
    if (frames_) return *frames_;
    SoundStream stream(bytes_, layout_);
    std::vector<float> piece(kDecodedPiece);
    std::uint64_t total = 0;
    while (const std::size_t count = stream.read(piece)) check_length(total += count);
    frames_ = total;
    return total;
}

void SoundDecoder::check_length(std::uint64_t frames) const {
    if (cancelled != nullptr && *cancelled) throw Error("it is no longer wanted");
    // An encoder may add a few frames of its own to exactly ten minutes.
    const std::uint64_t seconds = frames / static_cast<std::uint64_t>(rate_);
    if (seconds <= kLongestSeconds && frames <= static_cast<std::uint64_t>((kLongestSeconds + 0.25) * rate_)) return;
    if (!frames_) throw Error("it is longer than the limit of ten minutes");
    throw Error("it lasts {}:{:02}, which is longer than the limit of ten minutes", seconds / 60, seconds % 60);
}

bool SoundDecoder::is_recording(std::uint64_t frames) const {
    return recording_ || Sound::kind_of(frames, layout_.marked_cycle) == Sound::Kind::Recording;
}

DecodedSound SoundDecoder::decode(Mixdown& mixdown) {
    const std::uint64_t stated = frames();
    const bool recording = is_recording(stated);
    Resampler resampler(rate_, recording ? kRate : rate_);
    std::vector<float> samples;
    samples.reserve(resampler.length_for(stated));

    SoundStream stream(bytes_, layout_);
    std::vector<float> piece(kDecodedPiece);
    std::uint64_t total = 0;
    while (const std::size_t count = std::min<std::uint64_t>(stream.read(piece), stated - total)) {
        check_length(total += count);
        resampler.add(mixdown.mix(std::span(piece).first(count * channels_)), samples);
    }
    if (total == 0) throw Error("it holds no audio that can be decoded");
    resampler.finish(samples);
    if (samples.size() < samples.capacity() / 2) samples.shrink_to_fit();

    DecodedSound decoded{recording ? Sound::recording(std::move(samples), kRate)
                                   : Sound::of(std::move(samples), static_cast<float>(rate_), layout_.marked_cycle),
                         {}};
    std::vector<std::string>& warnings = decoded.warnings;
    const double seconds = static_cast<double>(total) / rate_;
    if (layout_.wrong_length)
        warnings.push_back(fmt::format("its header gives the wrong length; it holds {:.3g} s", seconds));
    if (total < stated && (stream.length_is_exact() || total < stated - stated / 10))
        warnings.push_back(fmt::format("it is cut short or damaged after {:.3g} s", seconds));
    if (mixdown.non_finite() > 0)
        warnings.push_back(fmt::format("{} of its samples are not finite, and are read as 0", mixdown.non_finite()));
    if (mixdown.peak() == 0) warnings.emplace_back("it is silent");
    restore_full_scale(mixdown.peak(), decoded);
    return decoded;
}

std::string describe_sound(const Sound& sound) {
    switch (sound.kind) {
    case Sound::Kind::Cycle:
        return fmt::format("cycle of {} frame{}", sound.cycle_length, sound.cycle_length == 1 ? "" : "s");
    case Sound::Kind::Wavetable:
        return fmt::format("wavetable of {} cycles of {} frames", sound.cycles(), sound.cycle_length);
    case Sound::Kind::Recording: break;
    }
    return fmt::format("recording of {:.3g} s", static_cast<float>(sound.samples.size()) / sound.rate);
}

void check_sound_bytes(const SoundBytes& bytes) {
    if (SoundDecoder(bytes).bytes_needed() == 0) throw Error("it holds no audio");
    const SoundLayout layout = find_sound_layout(bytes);
    std::vector<float> piece(kDecodedPiece);
    if (SoundStream(bytes, layout).read(piece) == 0) throw Error("it holds no audio that can be decoded");
}

}  // namespace rumore
