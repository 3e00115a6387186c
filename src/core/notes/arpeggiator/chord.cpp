#include "core/notes/arpeggiator/chord.h"

#include "core/dsp/hash.h"

namespace rumore::arp {

const Key& Chord::add(const event::NoteOn& note) {
    remove_if([&](const Key& earlier) { return replaces(note, earlier.note); });
    if (keys_.size() == kMostKeys) keys_.erase(keys_.begin());
    return keys_.emplace_back(Key{.note = note, .serial = serial_++});
}

Tone Chord::next(Mode mode, int octaves) {
    std::optional<Tone> tone;
    if (mode == Mode::Random) {
        tone = pick_at_random(octaves);
    } else if (mode == Mode::Chord) {
        tone = {&keys_.front(), last_ ? (std::get<0>(*last_) + 1) % octaves : 0};
    } else {
        if (mode != Mode::UpDown) falling_ = mode == Mode::Down;
        tone = nearest(mode, octaves, falling_, last_);
        if (!tone && mode == Mode::UpDown) tone = nearest(mode, octaves, falling_ = !falling_, last_);
        if (!tone) tone = nearest(mode, octaves, falling_, std::nullopt);
    }
    const Tone chosen = tone.value_or(Tone{&keys_.front(), 0});
    last_ = rank_of(chosen, mode);
    return chosen;
}

Chord::Rank Chord::rank_of(Tone tone, Mode mode) {
    return {tone.octave, mode == Mode::Played ? 0 : tone.key->note.key, tone.key->serial};
}

/// The first tone in this direction that lies past `beyond`.
std::optional<Tone> Chord::nearest(Mode mode, int octaves, bool falling, std::optional<Rank> beyond) const {
    const auto before = [&](const Rank& one, const Rank& other) { return falling ? other < one : one < other; };
    std::optional<Tone> best;
    for (int octave = 0; octave < octaves; ++octave) {
        for (const Key& key : keys_) {
            const Rank rank = rank_of({&key, octave}, mode);
            if ((!beyond || before(*beyond, rank)) && (!best || before(rank, rank_of(*best, mode))))
                best = {&key, octave};
        }
    }
    return best;
}

/// No tone comes twice running, unless it is the only one.
Tone Chord::pick_at_random(int octaves) {
    const std::size_t count = keys_.size() * static_cast<std::size_t>(octaves);
    const auto tone_at = [&](std::size_t index) {
        return Tone{&keys_[index % keys_.size()], static_cast<int>(index % count / keys_.size())};
    };
    std::size_t index = draw(seed_, draws_++) % count;
    if (count > 1 && rank_of(tone_at(index), Mode::Random) == last_) index += 1 + draw(seed_, draws_++) % (count - 1);
    return tone_at(index);
}

}  // namespace rumore::arp
