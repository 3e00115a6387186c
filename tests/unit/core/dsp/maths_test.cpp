// Built for each vector target; it runs for the one that RUMORE_SIMD, or the machine, chooses.
#include "core/dsp/maths.h"

#include <doctest/doctest.h>

#include "core/dsp/lanes.h"
#include "rumore/engine.h"

#define RUMORE_TEXT(name) RUMORE_QUOTE(name)
#define RUMORE_QUOTE(name) #name

RUMORE_KERNEL_BEGIN

enum class Measure : std::uint8_t { Absolute, Relative };

template <Vec (*Fast)(Vec)>
double worst_error(Measure measure, double from, double to, double (*exact)(double)) {
    constexpr int kPoints = 20011;
    double worst = 0;
    for (int point = 0; point <= kPoints; ++point) {
        const auto x = static_cast<float>(from + (to - from) * point / kPoints);
        const double error = std::abs(Fast(x)[kLanes - 1] - exact(x));
        worst = std::max(worst, measure == Measure::Relative && error > 0 ? error / std::abs(exact(x)) : error);
    }
    return worst;
}

void check_approximations() {
    using enum Measure;
    constexpr double kTurn = 2 * std::numbers::pi;
    CHECK(worst_error<exp2>(Relative, -120, 120, std::exp2) < 3e-7);
    CHECK(worst_error<log2>(Absolute, 0.5, 2, std::log2) < 3e-7);
    CHECK(worst_error<log2>(Absolute, 1e-3, 1e4, std::log2) < 8e-7);
    CHECK(worst_error<sin_quarter>(Relative, -0.25, 0.25, [](double x) { return std::sin(kTurn * x); }) < 3e-7);
    CHECK(worst_error<cos_turns>(Absolute, -3, 3, [](double x) { return std::cos(kTurn * x); }) < 5e-7);
    CHECK(worst_error<tan_pi>(Relative, 0, 0.49, [](double x) { return std::tan(kTurn * x / 2); }) < 3e-6);
    CHECK(worst_error<atan>(Relative, -50, 50, std::atan) < 4e-5);
}

void check_lane_moves() {
    std::array<Row, kLanes> rows{};
    for (int cell = 0; cell < kLanes * kTick; ++cell) rows[cell / kTick][cell % kTick] = static_cast<float>(cell);
    Block block;
    rows_to_block(rows, block);
    Row sums{};
    add_lanes(block, sums);
    for (int frame = 0; frame < kTick; ++frame) {
        for (int lane = 0; lane < kLanes; ++lane) CHECK(block[frame][lane] == rows[lane][frame]);
        CHECK(sums[frame] == kLanes * frame + kTick * kLanes * (kLanes - 1) / 2);
    }
}

RUMORE_KERNEL_END

TEST_CASE("the vector maths keeps its stated errors on " RUMORE_TEXT(RUMORE_TARGET) *
          doctest::skip(rumore::simd_target() != RUMORE_TEXT(RUMORE_TARGET))) {
    rumore::HWY_NAMESPACE::check_approximations();
    rumore::HWY_NAMESPACE::check_lane_moves();
}
