// The keys that an arpeggiator plays from, and which of them comes next.
#pragma once

#include <optional>
#include <tuple>
#include <vector>

#include "core/notes/arpeggiator/parameters.h"
#include "core/notes/key_stack.h"
#include "core/notes/voice_pool.h"

namespace rumore::arp {

struct Key {
    event::NoteOn note;
    std::uint32_t serial = 0;  ///< Counts up as keys go down.
    bool down = true;
    bool caught = false;  ///< By the sostenuto pedal.
    /// Detune, pressure and timbre that were sent for this note alone.
    std::array<std::optional<float>, 3> controls{};
    std::optional<LastTouch> last_touch{};  ///< Once the key is up, under MPE.
};

/// A key, so many octaves up.
struct Tone {
    const Key* key;
    int octave;
};

class Chord {
public:
    static constexpr std::size_t kMostKeys = 32;

    explicit Chord(std::uint32_t seed) : seed_(seed) { keys_.reserve(kMostKeys); }

    /// A repeated key takes the place of its earlier self. With no room, the oldest key goes.
    const Key& add(const event::NoteOn& note);

    template <class Predicate>
    void remove_if(const Predicate& chosen) {
        std::erase_if(keys_, chosen);
    }

    /// The next step is the pattern's first.
    void rewind() {
        last_.reset();
        falling_ = false;
    }

    /// For `Mode::Chord`, only the octave matters. There must be a key.
    Tone next(Mode mode, int octaves);

    [[nodiscard]] bool empty() const { return keys_.empty(); }
    std::span<Key> keys() { return keys_; }

private:
    /// A tone's place in the rising pattern. Steps go on from the last place, so keys may come and go meanwhile.
    using Rank = std::tuple<int, float, std::uint32_t>;

    static Rank rank_of(Tone tone, Mode mode);
    [[nodiscard]] std::optional<Tone> nearest(Mode mode, int octaves, bool falling, std::optional<Rank> beyond) const;
    Tone pick_at_random(int octaves);

    std::vector<Key> keys_;
    std::optional<Rank> last_;
    bool falling_ = false;
    std::uint32_t serial_ = 0;
    std::uint32_t seed_;
    std::uint32_t draws_ = 0;
};

}  // namespace rumore::arp
