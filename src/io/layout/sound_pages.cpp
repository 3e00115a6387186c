// The pages that edit a patch. Their sections follow the signal from left to right and from top to bottom.
#include <fmt/core.h>

#include "io/layout/pages.h"

namespace rumore::layout {
namespace {

Section pitch_of(const std::string& source) { return {"Pitch", source, {"octave", "tune", "fine", "keytrack"}}; }

Page grid_page(const char* title, Color color, int columns, int rows, const std::vector<Section>& sections) {
    Page page{title, color};
    const Box room = add_low_keys(page);
    Painter(page).grid(room, columns, rows, sections);
    return page;
}

Page cloud_page() {
    return grid_page("Cloud", 0x6cb8ff, 9, 3,
                     {{"Output", "cloud", {"level", "pan", "width"}},
                      pitch_of("cloud"),
                      {"Vibrato", "cloud", {{"lfo_amount", 1, "Depth"}, {"lfo_rate", 1, "Rate"}}},
                      {"Nine oscillators", "cloud", {"spread", {"wave", 2}, {"phase", 2}}},
                      {"Shaper", "cloud", {"drive", "oversample"}},
                      {"Low-pass", "cloud", {"filter", "cutoff"}},
                      {"Their ratios at full spread", "cloud/ratio", {"1", "2", "3", "4", "5", "6", "7", "8", "9"}}});
}

Page wind_page() {
    const std::vector<Cell> bank{"level", "taper", {"vibrato_depth", 1, "Vibrato"}, {"vibrato_rate", 1, "Rate"}};
    return grid_page(
        "Wind", 0x6fd6a0, 11, 3,
        {{"Output", "wind", {"level", "pan"}},
         pitch_of("wind"),
         {"Band-pass", "wind/filter", {"gain", {"smooth", 1, "Sweep"}, "keytrack", "frequency", "bandwidth"}},
         {"Sines", "wind/sine", bank},
         {"Saws", "wind/saw", bank},
         {"Band-pass XY", "", {}, 2, "/surface/xy/wind"},
         {"Squares", "wind/square", bank},
         {"Breath", "wind/noise", {"level", {"color", 3, "Colour"}}}});
}

Page pulsar_page() {
    Page page{"Pulsar", 0xc49bff};
    const int height = add_low_keys(page).bottom() + kGap;
    page.tab_box = {0, 0, kWidth, height};
    for (int number = 1; number <= 4; ++number) {
        const std::string id = fmt::format("pulsar/{}", number);
        Painter(page.tabs.emplace_back(Page{fmt::format("Pulsar {}", number), page.color}))
            .grid(Box{0, 0, kWidth, height - kTabBar}.inset(kGap, kGap), 12, 4,
                  {{"Output", id, {"level", "pan", "width", "phase"}},
                   pitch_of(id),
                   {"Overlap", id, {{"overlap_limit", 1, "Limit"}, {"overflow", 2}, "fade"}},
                   {"Pulsaret", id, {"formant", "hybrid", "wave", "envelope", "cycles", "harmonics"}},
                   {"FM", id + "/fm", {"amount", "ratio"}},
                   {"Jitter", id + "/jitter", {"formant", "level", "pan", "time"}},
                   {"Masks", id, {"burst", "rest", "probability", {"channel_mask", 1, "To the right"}}},
                   {"Sounds", id, {{"sound", 2, "Wave"}, {"envelope_sound", 2, "Envelope"}, "position"}},
                   {"Pulsaret XY", "", {}, 2, "/surface/xy/" + id},
                   {"Pattern",
                    id,
                    {{"pattern_length", 1, "Length"},
                     "pattern/1",
                     "pattern/2",
                     "pattern/3",
                     "pattern/4",
                     "pattern/5",
                     "pattern/6",
                     "pattern/7",
                     "pattern/8"}}});
    }
    return page;
}

Page atomic_page() {
    return grid_page(
        "Atomic", 0xf5d061, 11, 3,
        {{"Output", "atomic", {"level", "pan", "width"}},
         pitch_of("atomic"),
         {"Kind of event", "atomic", {{"mode", 4}}},
         {"Time", "atomic", {"density", "sigma", "sigma_spread", "phase_spread"}},
         {"Amplitude", "atomic", {{"amp_mean", 1, "Mean"}, {"amp_spread", 1, "Spread"}, {"distribution", 2}}},
         {"Frequency", "atomic", {"low", "high", "sines"}},
         {"Harmonicity", "atomic", {{"time_harmonicity", 1, "In time"}, {"freq_harmonicity", 1, "In frequency"}}},
         {"Freeze", "atomic", {{"freeze", 2, "Period"}, {"freeze_time", 1, "Time"}}},
         {"Grains", "atomic", {{"sound", 3}, "position", "scatter", "scan"}}});
}

Page delia_page() {
    const std::vector<Cell> oscillator{
        "level", {"source", 2}, "tune",      "fine",  "tuned",     {"resample", 4}, {"resample_time", 1, "Time"},
        "bits",  {"filter", 3}, "resonance", "shape", "saturation"};
    return grid_page("Delia", 0xff8a7a, 12, 4,
                     {{"Output", "delia", {"level", "pan"}},
                      pitch_of("delia"),
                      {"Both oscillators", "delia", {"ring", {"input", 4, "External input"}, "oversample"}},
                      {"Oscillator 1", "delia/osc/1", oscillator, 3},
                      {"Oscillator 2", "delia/osc/2", oscillator, 3}});
}

Page filter_page() {
    const std::vector<Cell> filter{{"type", 5}, "cutoff", "resonance", "slope", "keytrack", "drive", "gain", "damping"};
    const std::vector<Cell> envelope{"attack", "decay", "sustain", "release", "curve"};
    const std::vector<Cell> lfo{"wave", "rate", "sync"};
    return grid_page("Filter and Envelope", 0xf7a04b, 12, 4,
                     {{"Filter 1", "filter/1", filter},
                      {"Filter 2", "filter/2", filter},
                      {"Loudness (envelope 1)", "env/1", envelope},
                      {"Envelope 2", "env/2", envelope},
                      {"Both filters", "voice", {{"filter_routing", 2, "Routing"}}},
                      {"Voice", "voice", {{"mode", 2}, "level", "glide", "velocity", "bend_range"}},
                      {"LFO 1", "lfo/1", lfo},
                      {"LFO 2", "lfo/2", lfo}});
}

Page effects_page() {
    return grid_page(
        "Effects", 0x7fd4dc, 11, 3,
        {{"Distortion", "distortion", {"mix", {"shape", 2}, "amount"}},
         {"Chorus", "chorus", {"mix", {"mode", 3}, "rate", "depth", "feedback"}},
         {"Equaliser",
          "eq",
          {"low",
           {"mid", 2},
           "high",
           {"low_frequency", 1, "Low at"},
           {"mid_frequency", 1, "Mid at"},
           {"mid_q", 1, "Mid Q"},
           {"high_frequency", 1, "High at"}},
          2},
         {"Delay", "delay", {"mix", "time", "sync", "feedback", "damping", {"pingpong", 1, "Ping-pong"}, "keep_dry"}},
         {"Reverb", "reverb", {"mix", "size", "decay", "damping", "predelay", "low_cut", "keep_dry"}}});
}

}  // namespace

std::vector<Page> sound_pages() {
    return {cloud_page(), wind_page(), pulsar_page(), atomic_page(), delia_page(), filter_page(), effects_page()};
}

}  // namespace rumore::layout
