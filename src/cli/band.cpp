#include "cli/band.h"

#include <fmt/format.h>

#include <sstream>

#include "core/patch/patch_file.h"
#include "store/embedded.h"

namespace rumore::cli {

Band::Band(int rate, int buffer_frames) : engine_({rate, 256}), output_(2 * static_cast<std::size_t>(buffer_frames)) {
    std::istringstream names{std::string(embedded_file("config/workloads/band.txt").value_or(""))};
    for (std::string name; names >> name;)
        patches_.push_back(parse_patch(embedded_file(fmt::format("patches/{}.json", name)).value_or("")));
    while (parts_loaded_ < kParts) load_next();
    for (std::uint8_t part = 0; part < kParts; ++part) engine_.send({0, part, event::PartMix{.gain = 0.125F}});
}

void Band::change_scene() {
    ++scene_;
    parts_loaded_ = 0;
    scene_frame_ = engine_.status().frames + Engine::kLookahead + kParts * output_.size() / 2;
}

void Band::load_next() {
    const int part = parts_loaded_++;
    engine_.load(part, patches_[(part + scene_) % patches_.size()], scene_frame_);
}

void Band::conduct() {
    if (parts_loaded_ < kParts) load_next();
    if (engine_.status().frames + output_.size() + Engine::kLookahead >= next_bar_) send_bar();
    engine_.maintain();
}

void Band::render() { engine_.process(nullptr, output_.data(), output_.size() / 2); }

double Band::seconds_played() const { return static_cast<double>(engine_.status().frames) / engine_.settings().rate; }

/// The parts come in 20 ms apart, and hold their notes for three quarters of the bar.
void Band::send_bar() {
    const auto rate = static_cast<std::uint64_t>(engine_.settings().rate);
    for (std::uint8_t part = 0; part < kParts; ++part) {
        const std::uint64_t start = next_bar_ + (part + 1U) * rate / 50;
        for (int note = 0; note < kChordNotes; ++note) {
            const auto key = static_cast<float>(45 + part + 7 * note);
            engine_.send({start, part, event::NoteOn{key}});
            engine_.send({start + kBarSeconds * rate * 3 / 4, part, event::NoteOff{key}});
        }
    }
    next_bar_ += kBarSeconds * rate;
}

}  // namespace rumore::cli
