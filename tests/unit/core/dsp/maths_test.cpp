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

/// Voice v's item i is 100 v + i, at every width.
void check_fold(int width) {
    const Fold fold(1U << (width - 1));
    REQUIRE(fold.width() == width);
    const auto item = [](int number) { return 100.0F * lane_numbers() + static_cast<float>(number); };
    FoldedState<kTick> state;
    for (int number = 0; number < kTick; ++number) state.as(Fold())[number] = item(number);
    const Block& folded = state.as(fold);
    Row sums;
    sum_voices(fold, folded, sums);
    std::array<Row, kLanes> rows{};
    for (int number = 0; number < kTick; ++number) {
        CHECK(sums[number] == 50 * width * (width - 1) + width * number);
        for (int voice = 0; voice < width; ++voice) rows[voice][number] = fold.get(folded.data(), number)[voice];
    }
    Block block;
    rows_to_block(rows, block, fold);
    for (int cell = 0; cell < kTick * width; ++cell)
        CHECK(block[cell / width][cell % width] == item(cell / width)[cell % width]);
    for (int vector = 0; vector < fold.vectors_for(kTick); ++vector)
        CHECK(!any(folded[vector] != fold.repeat(item(0)) + fold.item_numbers(vector)));
    const int items = fold.items_in_a_vector();
    CHECK(fold.total(folded[0])[width - 1] == 100 * (width - 1) * items + items * (items - 1) / 2);
    if (fold.flat()) return;
    const Vec joined = fold.join(item(1), item(2));
    CHECK(joined[width - 1] == item(1)[width - 1]);
    CHECK(fold.second_of(joined)[width - 1] == item(2)[width - 1]);
}

RUMORE_KERNEL_END

TEST_CASE("the vector maths keeps its stated errors on " RUMORE_TEXT(RUMORE_TARGET) *
          doctest::skip(rumore::simd_target() != RUMORE_TEXT(RUMORE_TARGET))) {
    rumore::HWY_NAMESPACE::check_approximations();
    rumore::HWY_NAMESPACE::check_lane_moves();
    for (int width = 1; width <= rumore::HWY_NAMESPACE::kLanes; width *= 2) rumore::HWY_NAMESPACE::check_fold(width);
}
