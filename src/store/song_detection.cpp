#include <algorithm>
#include <map>
#include <set>

#include "core/notes/midi_decoder.h"
#include "store/song.h"

namespace rumore {
namespace {

/// What a file does with its channels. Each port has sixteen of its own.
class ChannelSurvey {
public:
    void add(std::uint8_t port, const MidiMessage& message) {
        using Kind = MidiMessage::Kind;
        if (message.kind == Kind::ResetParts) reset_ = true;
        if (message.kind == Kind::MpeZone && (message.channel == 1 || message.channel == 16))
            zone_ |= message.number > 0;
        Channel& channel = channels_[{port, message.channel}];
        if (message.kind == Kind::Program) channel.programs.insert(message.number);
        channel.bent |= message.kind == Kind::Bend;
        channel.touched |=
            message.kind == Kind::Pressure || (message.kind == Kind::Control && message.number == midi::kTimbre);
        if (message.kind != Kind::Key) return;
        if (message.value > 0) count_note(channel, message.channel);
        channel.keys[message.number % kKeys] = message.value > 0;
    }

    [[nodiscard]] bool general_midi() const {
        int played = 0;
        int with_programs = 0;
        bool drums = false;
        std::set<int> programs;
        for (const auto& [place, channel] : channels_) {
            if (!channel.played) continue;
            ++played;
            with_programs += channel.programs.empty() ? 0 : 1;
            drums |= place.second == kDrumChannel;
            programs.insert(channel.programs.begin(), channel.programs.end());
        }
        if (zone_ || (programs.size() < 2 && plays_like_mpe(played, reset_ || with_programs > 1))) return false;
        return played > 1 && (reset_ || drums || with_programs > 1);
    }

private:
    struct Channel {
        std::set<int> programs;
        std::bitset<kKeys> keys;
        bool played = false;
        bool bent = false;  ///< Since its last note began, as is the next.
        bool touched = false;
    };

    void count_note(Channel& channel, int number) {
        channel.played = true;
        ++notes_;
        alone_ += channel.keys.none() ? 1 : 0;
        bent_ += std::exchange(channel.bent, false) ? 1 : 0;
        touched_ += std::exchange(channel.touched, false) ? 1 : 0;
        moved_on_ += std::exchange(last_channel_, number) != number ? 1 : 0;
    }

    /// Most programs that record MPE leave out the message that announces it. Each note then still has a channel to
    /// itself, and brings its own expression or at least takes the next channel in turn.
    [[nodiscard]] bool plays_like_mpe(int channels, bool has_setup) const {
        constexpr int kRotatingChannels = 7;
        const auto most = [this](double count) { return count >= 0.8 * notes_; };
        if (!most(alone_)) return false;
        return most(touched_) || (!has_setup && (most(bent_) || (channels >= kRotatingChannels && most(moved_on_))));
    }

    std::map<std::pair<int, int>, Channel> channels_;
    bool reset_ = false;
    bool zone_ = false;
    int notes_ = 0;
    int alone_ = 0;
    int bent_ = 0;
    int touched_ = 0;
    int moved_on_ = 0;
    int last_channel_ = 0;
};

}  // namespace

bool asks_for_general_midi(const Score& score) {
    if (!score.from_midi_file()) return false;
    const LearnedControllers none;
    std::map<std::uint8_t, MidiDecoder> decoders;
    ChannelSurvey survey;
    for (const Score::Entry& entry : score.entries) {
        MidiDecoder& decoder = decoders[entry.port];
        for (const std::uint8_t byte : score.midi(entry)) {
            for (const MidiMessage& message : decoder.feed(byte, entry.time, none)) survey.add(entry.port, message);
        }
    }
    return survey.general_midi();
}

}  // namespace rumore
