#include "store/sound_chunks.h"

#include <algorithm>
#include <charconv>
#include <optional>

#include "core/sounds/sound.h"

namespace rumore {
namespace {

constexpr std::uint64_t kChunkHead = 8;
constexpr std::uint64_t kFormHead = 12;

struct SoundChunk {
    std::string id;
    std::uint64_t start = 0;  ///< Of its contents.
    std::uint64_t size = 0;
};

class ChunkWalker {
public:
    ChunkWalker(const SoundBytes& bytes, const std::string& head)
        : bytes_(bytes), head_(head), wave_(head.starts_with("RIFF")), form_end_(kChunkHead + number(head.substr(4))) {}

    std::optional<SoundLayout> walk() {
        constexpr int kMostChunks = 4096;
        constexpr std::uint64_t kLongestFormat = 4096;
        SoundLayout layout;
        std::string format;
        std::optional<SoundChunk> audio;
        std::optional<SoundChunk> chunk = chunk_at(kFormHead);
        for (int count = 0; chunk && count < kMostChunks; ++count, chunk = chunk_after(*chunk)) {
            if (chunk->id == (wave_ ? "data" : "SSND") && !audio) {
                const std::uint64_t size = true_size(*chunk);
                layout.wrong_length = size != std::exchange(chunk->size, size);
                audio = chunk;
            } else if (chunk->id == (wave_ ? "fmt " : "COMM") && format.empty() && chunk->size <= kLongestFormat) {
                format = bytes_.read(chunk->start, chunk->size);
            } else if (chunk->id == "clm ") {
                layout.marked_cycle = marked_cycle(bytes_.read(chunk->start, std::min<std::uint64_t>(chunk->size, 16)));
            }
        }
        if (format.empty() || !audio) return std::nullopt;
        layout.start = audio->start;
        layout.length = std::min<std::uint64_t>(audio->size, UINT32_MAX - 2 * kLongestFormat);
        std::string body = head_.substr(kChunkHead) + (wave_ ? "fmt " : "COMM") + text(format.size()) + format;
        if (format.size() % 2 == 1) body += '\0';
        body += audio->id + text(layout.length);
        layout.header = head_.substr(0, 4) + text(body.size() + layout.length) + body;
        return layout;
    }

private:
    [[nodiscard]] std::uint64_t number(const std::string& four) const {
        std::uint64_t value = 0;
        for (int index = 0; index < 4; ++index)
            value = 256 * value + static_cast<unsigned char>(four[wave_ ? 3 - index : index]);
        return value;
    }

    [[nodiscard]] std::string text(std::uint64_t value) const {
        std::string four(4, '\0');
        for (int index = 0; index < 4; ++index, value /= 256)
            four[wave_ ? index : 3 - index] = static_cast<char>(value);
        return four;
    }

    [[nodiscard]] std::optional<SoundChunk> chunk_at(std::uint64_t offset) const {
        const std::string head = bytes_.read(offset, kChunkHead);
        const auto legible = [](char letter) { return letter >= ' ' && letter <= '~'; };
        if (head.size() < kChunkHead || !std::ranges::all_of(head.substr(0, 4), legible)) return std::nullopt;
        return SoundChunk{head.substr(0, 4), offset + kChunkHead, number(head.substr(4))};
    }

    /// A chunk of odd size should be followed by a byte of padding, but some programs leave it out.
    [[nodiscard]] std::optional<SoundChunk> chunk_after(const SoundChunk& chunk) const {
        const std::uint64_t end = chunk.start + chunk.size;
        std::optional<SoundChunk> padded = chunk_at(end + chunk.size % 2);
        if (chunk.size % 2 == 0) return padded;
        std::optional<SoundChunk> unpadded = chunk_at(end);
        if (!padded || !unpadded) return padded ? padded : unpadded;
        const bool known = unpadded->id == "data" || unpadded->id == "SSND";
        return known || fits(*unpadded) ? unpadded : padded;
    }

    [[nodiscard]] bool fits(const SoundChunk& chunk) const { return chunk.start + chunk.size <= bytes_.size(); }

    /// Audio that runs on past its stated size, where no chunk or tag begins, runs to the end of the file.
    [[nodiscard]] std::uint64_t true_size(const SoundChunk& audio) const {
        constexpr std::uint64_t kLongestPadding = 4096;
        const std::uint64_t rest = bytes_.size() - audio.start;
        if (!fits(audio)) return rest;
        const std::uint64_t end = audio.start + audio.size;
        const std::optional<SoundChunk> next = chunk_after(audio);
        const std::string tag = bytes_.read(end + audio.size % 2, 3);
        if ((next && fits(*next)) || tag == "ID3" || tag == "TAG" || rest - audio.size < kChunkHead) return audio.size;
        const bool empty = audio.size <= (wave_ ? 0 : kChunkHead);
        const bool padding = form_end_ <= end + 1 && rest - audio.size < kLongestPadding;
        return !empty && (padding || (next && next->id == "LIST")) ? audio.size : rest;
    }

    /// The chunk begins as in "<!>2048 ".
    static std::size_t marked_cycle(const std::string& contents) {
        constexpr std::size_t kShortestCycle = 8;
        constexpr std::size_t kLongestCycle = 16384;
        std::size_t length = 0;
        if (contents.starts_with("<!>")) std::from_chars(&contents[3], contents.data() + contents.size(), length);
        return length >= kShortestCycle && length <= kLongestCycle ? length : Sound::kUsualCycle;
    }

    const SoundBytes& bytes_;
    const std::string& head_;
    bool wave_;  ///< Little-endian RIFF, as opposed to AIFF.
    std::uint64_t form_end_;
};

}  // namespace

SoundLayout find_sound_layout(const SoundBytes& bytes) {
    const std::string head = bytes.read(0, kFormHead);
    const bool wave = head.starts_with("RIFF") && head.ends_with("WAVE");
    const bool aiff = head.starts_with("FORM") && (head.ends_with("AIFF") || head.ends_with("AIFC"));
    const auto layout = (wave || aiff) && head.size() == kFormHead ? ChunkWalker(bytes, head).walk() : std::nullopt;
    return layout.value_or(SoundLayout{.length = bytes.size()});
}

}  // namespace rumore
