#include "store/sound_stream.h"

#include <sndfile.h>

#include <algorithm>
#include <mutex>

#include "support/error.h"

namespace rumore {
namespace {

std::string why_not_a_sound(const SoundBytes& bytes) {
    if (bytes.size() == 0) return "it is empty";
    const std::string head = bytes.read(0, 64);
    if (head.size() > 8 && head.substr(4, 4) == "ftyp")
        return "AAC and MP4 files cannot be read; save it as WAV or FLAC";
    if (head.starts_with("version https://git-lfs")) return "it is a Git LFS pointer, not the sound itself";
    if (sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT)
        return "it is not a sound file of a known kind, such as WAV, AIFF, FLAC, Ogg or MP3";
    const std::string damaged = "it is damaged, or in an encoding that cannot be read";
    // Of a broken MP3, the library says that the file does not exist.
    const std::string_view reason = sf_strerror(nullptr);
    return reason.starts_with("File does not exist") ? damaged : fmt::format("{} ({})", damaged, reason);
}

}  // namespace

SoundStream::SoundStream(const SoundBytes& bytes, const SoundLayout& layout) : bytes_(bytes), layout_(layout) {
    SF_VIRTUAL_IO calls{
        .get_filelen = [](void* self) -> sf_count_t { return static_cast<SoundStream*>(self)->size(); },
        .seek = [](sf_count_t offset, int whence, void* self) -> sf_count_t {
            SoundStream& stream = *static_cast<SoundStream*>(self);
            constexpr sf_count_t kFurthest = sf_count_t{1} << 60;
            const sf_count_t from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? stream.position_ : stream.size();
            if (offset < -from || offset > kFurthest - from) return -1;
            return stream.position_ = from + offset;
        },
        .read = [](void* into, sf_count_t count, void* self) -> sf_count_t {
            return static_cast<SoundStream*>(self)->read_bytes(static_cast<char*>(into), count);
        },
        .write = nullptr,
        .tell = [](void* self) -> sf_count_t { return static_cast<SoundStream*>(self)->position_; }};
    // The library keeps the cause of a failed open in one global.
    static std::mutex opening;
    const std::scoped_lock lock(opening);
    SF_INFO info{};
    file_ = sf_open_virtual(&calls, SFM_READ, &info, this);
    if (file_ == nullptr) throw Error("{}", why_not_a_sound(bytes));
    rate_ = info.samplerate;
    channels_ = static_cast<std::size_t>(info.channels);
    if (info.frames >= 0 && info.frames < SF_COUNT_MAX) frames_ = info.frames;
    exact_ = (info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_MPEG;
}

SoundStream::~SoundStream() { sf_close(file_); }

std::size_t SoundStream::read(std::span<float> interleaved) {
    const auto room = static_cast<sf_count_t>(interleaved.size() / channels_);
    return static_cast<std::size_t>(std::max<sf_count_t>(sf_readf_float(file_, interleaved.data(), room), 0));
}

std::int64_t SoundStream::read_bytes(char* bytes, std::int64_t count) {
    if (count <= 0 || position_ >= size()) return 0;
    const std::string& header = layout_.header;
    const auto from = static_cast<std::size_t>(position_);
    const auto wanted = static_cast<std::size_t>(std::min(count, size() - position_));
    std::size_t done = from < header.size() ? header.copy(bytes, wanted, from) : 0;
    if (done < wanted) done += bytes_.read(layout_.start + from + done - header.size(), bytes + done, wanted - done);
    position_ += static_cast<std::int64_t>(done);
    return static_cast<std::int64_t>(done);
}

}  // namespace rumore
