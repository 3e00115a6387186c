#include "io/audio/input_bridge.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "trap.h"

using namespace rumore;

namespace {

struct Crossing {
    InputBridge::Side input{.rate = 48000, .buffer = 128};
    InputBridge::Side output{.rate = 48000, .buffer = 128};
    double drift = 0;
    double seconds = 30;
    double hertz = 1000;
    double silent_from = HUGE_VAL;  ///< The input loses a second from here.
};

struct Crossed {
    std::vector<float> samples;
    int gaps = 0;
    int trapped = 0;
};

/// Runs both sides on a simulated clock. Each call is up to half a buffer late.
Crossed cross(const Crossing& setup) {
    InputBridge bridge(setup.output, 3 * setup.output.buffer);
    bridge.connect(setup.input);
    std::mt19937 random(1);
    const auto time_of = [&](std::size_t buffers, const InputBridge::Side& side, double speed) {
        const double late = std::uniform_real_distribution(0.0, 0.5)(random);
        return (static_cast<double>(buffers) + late) * static_cast<double>(side.buffer) / (side.rate * speed);
    };
    Crossed result;
    std::vector<float> in(setup.input.buffer);
    std::vector<float> out(setup.output.buffer);
    std::size_t writes = 0;
    std::size_t reads = 0;
    double write_at = time_of(1, setup.input, 1 + setup.drift);
    for (double read_at = 0; read_at < setup.seconds; read_at = time_of(++reads, setup.output, 1)) {
        for (; write_at < read_at; write_at = time_of(++writes + 1, setup.input, 1 + setup.drift)) {
            for (std::size_t frame = 0; frame < in.size(); ++frame) {
                const double time = static_cast<double>(writes * in.size() + frame) / setup.input.rate;
                in[frame] = static_cast<float>(std::sin(2 * std::numbers::pi * setup.hertz * time));
            }
            if (write_at < setup.silent_from || write_at > setup.silent_from + 1)
                bridge.write(in.data(), in.size(), write_at);
        }
        {
            const test::Trap trap;
            result.gaps += bridge.read(out.data(), out.size(), read_at) ? 0 : 1;
            result.trapped += test::Trap::sprung();
        }
        result.samples.insert(result.samples.end(), out.begin(), out.end());
    }
    return result;
}

/// The most by which a sample after `from` seconds differs from what the two before it predict for the sine.
double worst_break(const Crossing& setup, const std::vector<float>& x, double from) {
    const double turn = 2 * std::cos(2 * std::numbers::pi * setup.hertz * (1 + setup.drift) / setup.output.rate);
    double worst = 0;
    for (auto index = static_cast<std::size_t>(from * setup.output.rate); index < x.size(); ++index)
        worst = std::max(worst, std::abs(x[index] - turn * x[index - 1] + x[index - 2]));
    return worst;
}

double last_second_s_level(const Crossing& setup, const std::vector<float>& x) {
    double power = 0;
    for (std::size_t index = x.size() - setup.output.rate; index < x.size(); ++index) power += x[index] * x[index];
    return 10 * std::log10(2 * power / setup.output.rate);
}

}  // namespace

TEST_CASE("an input whose clock is 0.1% off crosses without a gap" * doctest::test_suite("slow")) {
    const std::vector<std::pair<InputBridge::Side, InputBridge::Side>> pairs{{{48000, 128}, {48000, 128}},
                                                                             {{48000, 32}, {48000, 32}},
                                                                             {{44100, 1024}, {48000, 64}},
                                                                             {{16000, 64}, {48000, 1024}}};
    for (const auto& pair : pairs) {
        for (const double drift : {-0.001, 0.0, 0.001}) {
            const Crossing setup{.input = pair.first, .output = pair.second, .drift = drift};
            CAPTURE(setup.input.buffer);
            CAPTURE(drift);
            const Crossed heard = cross(setup);
            CHECK(heard.gaps == 0);
            CHECK(worst_break(setup, heard.samples, 0.3) < 1e-3);
            CHECK(std::abs(last_second_s_level(setup, heard.samples)) < 0.05);
        }
    }
}

TEST_CASE("the input's treble is kept") {
    const Crossing setup{.drift = 0.001, .seconds = 2, .hertz = 16000};
    CHECK(std::abs(last_second_s_level(setup, cross(setup).samples)) < 0.1);
}

TEST_CASE("an input that pauses makes one gap, is silent in it, and comes back") {
    const Crossing setup{.seconds = 3, .silent_from = 0.5};
    const Crossed heard = cross(setup);
    CHECK(heard.gaps == 1);
    CHECK(heard.trapped == 0);
    CHECK(std::all_of(&heard.samples[26000], &heard.samples[71000], [](float sample) { return sample == 0; }));
    CHECK(worst_break(setup, heard.samples, 1.6) < 1e-3);
    CHECK(std::abs(last_second_s_level(setup, heard.samples)) < 0.05);
}
