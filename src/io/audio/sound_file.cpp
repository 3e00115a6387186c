#include "io/audio/sound_file.h"

#include <sndfile.h>

#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "support/error.h"
#include "support/text.h"

namespace rumore {
namespace {

constexpr int kChunk = 4096;

}  // namespace

int SoundWriter::format_of(const Path& name) {
    const std::string ending = lower_case(name.extension().string());
    if (ending == ".wav" || name.parent_path() == "/dev") return SF_FORMAT_WAV | SF_FORMAT_FLOAT;
    if (ending == ".flac") return SF_FORMAT_FLAC | SF_FORMAT_PCM_24;
    if (ending == ".ogg") return SF_FORMAT_OGG | SF_FORMAT_VORBIS;
    throw Error("{}: the name must end in .wav, .flac or .ogg", name.string());
}

SoundWriter::SoundWriter(int descriptor, const Path& name, int rate, bool live, int channels)
    : name_(name), channels_(channels) {
    SF_INFO info{.samplerate = rate, .channels = channels, .format = format_of(name)};
    const bool wave = (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_WAV;
    // FLAC has eight channels at most, and Vorbis would take more than two for surround sound.
    const int most = wave ? channels : (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC ? 8 : 2;
    if (channels > most)
        throw Error("{}: this kind of file cannot hold {} stereo outputs; use .wav", name.string(), channels / 2);
    room_ = wave ? kLongestWave * 2 / channels_ : UINT64_MAX;
    file_ = sf_open_fd(descriptor, SFM_WRITE, &info, SF_FALSE);
    if (file_ == nullptr) throw Error("cannot write {}: {}", name.string(), sf_strerror(nullptr));
    // That chunk holds the time of day, and the same render is to give the same bytes.
    sf_command(file_, SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
    // The other formats need no length to be read, and a second header would spoil an Ogg stream.
    sf_command(file_, SFC_SET_UPDATE_HEADER_AUTO, nullptr, live && wave ? SF_TRUE : SF_FALSE);
}

SoundWriter::~SoundWriter() {
    if (file_ != nullptr) sf_close(file_);
}

void SoundWriter::write(std::span<const float> interleaved) {
    const auto frames = static_cast<sf_count_t>(interleaved.size() / channels_);
    if (interleaved.size() / channels_ > room_)
        throw Error("{}: a .wav holds 4 GiB at most; use .flac", name_.string());
    room_ -= interleaved.size() / channels_;
    if (sf_writef_float(file_, interleaved.data(), frames) != frames)
        throw Error("cannot write {}: {}", name_.string(), sf_strerror(file_));
}

void SoundWriter::close() {
    if (const int problem = sf_close(std::exchange(file_, nullptr)); problem != 0)
        throw Error("cannot write {}: {}", name_.string(), sf_error_number(problem));
}

SoundReader::SoundReader(const Path& path, int rate) {
    SF_INFO info{};
    file_ = sf_open(path.c_str(), SFM_READ, &info);
    if (file_ == nullptr) throw Error("{}: {}", path.string(), sf_strerror(nullptr));
    channels_ = info.channels;
    step_ = static_cast<double>(info.samplerate) / rate;
}

SoundReader::~SoundReader() { sf_close(file_); }

/// At another rate it is read through a Lanczos kernel of sixteen lobes.
void SoundReader::read(std::span<float> mono) {
    const double stretch = std::max(step_, 1.0);
    const double reach = step_ == 1 ? 0 : 16 * stretch;
    const auto sinc = [](double x) { return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x); };
    for (float& sample : mono) {
        const auto first = static_cast<std::int64_t>(std::max(std::ceil(position_ - reach), 0.0));
        if (first - window_start_ > kChunk && first - window_start_ <= std::ssize(window_)) {
            window_.erase(window_.begin(), window_.begin() + (first - window_start_));
            window_start_ = first;
        }
        double sum = 0;
        for (std::int64_t index = first; static_cast<double>(index) <= position_ + reach; ++index) {
            const double x = (static_cast<double>(index) - position_) / stretch;
            sum += source_frame(index) * sinc(x) * sinc(x / 16) / stretch;
        }
        sample = static_cast<float>(sum);
        position_ += step_;
    }
}

float SoundReader::source_frame(std::int64_t index) {
    while (index - window_start_ >= std::ssize(window_)) {
        std::vector<float> chunk(static_cast<std::size_t>(kChunk) * channels_);
        sf_readf_float(file_, chunk.data(), kChunk);
        for (auto frame = chunk.begin(); frame != chunk.end(); frame += channels_)
            window_.push_back(std::accumulate(frame, frame + channels_, 0.0F) / static_cast<float>(channels_));
    }
    return window_[index - window_start_];
}

}  // namespace rumore
